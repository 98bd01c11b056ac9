import fc from "fast-check";
import { expect, it } from "vitest";
import { built } from "./built.js";
import { expectWithin, stretch } from "./support.js";

const { approximateBox, printedUpperBound } = built("analysis/approximations.js");
const { createPair } = built("analysis/pair.js");
const { toScenario } = built("channel/built-in.js");
const { sampleRoute } = built("channel/route.js");
const { normalBoxProbability } = built("math/normal-box/probability.js");
const { RandomStream } = built("math/random.js");
const { analyze } = built("studies/analyze/analyze.js");
const { withinMargin } = built("studies/reproduce/accuracy.js");

/** `coupling` near 0 gives nearly a sphere, where the bounds are tight enough to fail. */
function randomBox(seed, size, coupling) {
  const random = new RandomStream(seed);
  const list = (make) => Array.from({ length: size }, (_, at) => make(at));
  const factor = list((row) => list((column) => 3 * (+(row === column) + coupling * random.normal())));
  const lower = list(() => (random.uniform() < 0.25 ? -Infinity : 3 * random.normal() - 2));
  return {
    mean: list(() => 3 * random.normal()),
    covariance: factor.map((row) =>
      factor.map((other) => row.reduce((total, value, at) => total + value * other[at], 0)),
    ),
    lower,
    upper: lower.map((limit) => (random.uniform() < 0.25 ? Infinity : Math.max(limit, -4) + 8 * random.uniform())),
  };
}

it("LB2 <= exact <= UB2, and exact <= UB3, for random means and covariances", () => {
  const sizes = fc.integer({ min: 1, max: 6 });
  fc.assert(
    fc.property(
      fc.nat(),
      sizes,
      fc.constantFrom(0.001, 0.03, 0.3, 2),
      fc.integer({ min: 1, max: 4 }),
      (seed, size, coupling, groupSize) => {
        const box = randomBox(seed, size, coupling);
        const { probability, error } = normalBoxProbability(box);
        expect(approximateBox("lb2", box, groupSize)).toBeLessThanOrEqual(probability + 2 * error);
        expect(approximateBox("ub2", box, groupSize)).toBeGreaterThanOrEqual(probability - 2 * error);
        expect(approximateBox("ub3", box, groupSize, 1e-4)).toBeGreaterThanOrEqual(0.98 * probability - 2 * error);
      },
    ),
    { seed: 3, numRuns: 250 },
  );
});

it("all but UB3 are exact for independent variables of one variance", () => {
  const box = randomBox(4, 5, 0);
  const { probability } = normalBoxProbability(box);
  for (const method of ["b1", "lb2", "ub2"]) expect(approximateBox(method, box, 2) / probability).toBeCloseTo(1, 2);
  expect(approximateBox("ub3", box, 2) / Math.sqrt(probability)).toBeCloseTo(1, 2);
});

it("the bound as the paper prints it fails", () => {
  const pair = createPair(sampleRoute(toScenario("two-cell")), {
    estimator: "avg",
    window: 1,
    thresholdDbm: -106,
    delaySamples: 0,
  });
  const box = withinMargin(pair, 10, 4);
  const { probability } = normalBoxProbability(box);
  // The values are NumPy's.
  expect(probability).toBeCloseTo(0.0133, 4);
  expect(printedUpperBound(box)).toBeCloseTo(0.011, 3);
  expect(printedUpperBound(box)).toBeLessThan(0.9 * probability);
  expect(approximateBox("lb2", box, 1)).toBeCloseTo(0.0012, 4);
  expect(approximateBox("ub2", box, 1)).toBeCloseTo(0.016, 3);
});

const UNUSUAL = { channel: { noiseDb: 2, cellCorrelation: 0.4 }, delaySamples: 1 };
const valuesOf = ({ handover, outage, cells }) => [handover, outage, ...cells.map(({ serving }) => serving)];

it.each([{}, UNUSUAL, { channel: { shadowingDb: 0 } }])(
  "the bounds enclose the exact values along a route, with %j",
  async (changes) => {
    const scenario = stretch(14, undefined, changes);
    const policy = "fixed:window=2,marginDb=1";
    const exact = await analyze(scenario, { policy });
    for (const [method, side] of [
      ["lb2", -1],
      ["ub2", 1],
      ["ub3", 1],
    ]) {
      const bound = await analyze(scenario, { policy, method, dimensions: 4 });
      expect(bound).toMatchObject({ method, dimensions: 4 });
      for (const [at, sample] of bound.samples.entries()) {
        const gaps = valuesOf(sample).map((value, index) => side * (value - valuesOf(exact.samples[at])[index]));
        expect(Math.min(...gaps)).toBeGreaterThanOrEqual(-exact.samples[at].error);
        expect(Math.max(...gaps)).toBeLessThanOrEqual(sample.error);
      }
    }
  },
);

it("B1 with one group for a whole term is the exact method, by way of other code", async () => {
  const scenario = stretch(4, undefined, UNUSUAL);
  const policy = "fixed:estimator=ls,window=3,marginDb=4";
  const exact = await analyze(scenario, { policy, tolerance: 2e-4 });
  const whole = await analyze(scenario, { policy, method: "b1", dimensions: 6, groupSize: 6, tolerance: 2e-4 });
  for (const [at, sample] of whole.samples.entries()) {
    for (const [index, value] of valuesOf(sample).entries())
      expectWithin(value, valuesOf(exact.samples[at])[index], 4e-4, `sample ${at}`);
  }
});
