import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { built } from "./built.js";
import { expectWithin, samplingError, simulate, stretch } from "./support.js";

const { normalCdf } = built("math/normal.js");
const { RandomStream } = built("math/random.js");
const { sum } = built("math/statistics.js");
const { parsePolicy, toPolicySpec } = built("policies/spec.js");
const { analyze } = built("studies/analyze/analyze.js");

const read = (name) => JSON.parse(readFileSync(`test/fixtures/reference/routes/${name}.json`, "utf8"));
const REFERENCES = read("fixed-margin");
const policyOf = ({ estimator, window, marginDb }) =>
  `fixed:estimator=${estimator},window=${window},marginDb=${marginDb}`;

it.each(REFERENCES.filter(({ scenario }) => scenario !== "eight-cell"))(
  "agrees with NumPy at every sample: $scenario, $estimator $window, $marginDb dB",
  async (reference) => {
    // The long window with its wide margin takes seconds at the usual tolerance, which the benchmark has.
    const tolerance = reference.window === 16 ? 3e-3 : 1e-3;
    const analysis = await analyze(read(reference.scenario), { policy: policyOf(reference), tolerance });
    expect(analysis).toMatchObject({ method: "exact", converged: true, notes: [] });
    expect(analysis.samples).toHaveLength(81);
    for (const [at, sample] of analysis.samples.entries()) {
      expect(sample.error).toBeLessThanOrEqual(tolerance);
      const values = { handover: sample.handover, outage: sample.outage, onSecondCell: sample.cells[1].serving };
      for (const [key, value] of Object.entries(values)) {
        expectWithin(value, reference[key][at], sample.error + samplingError(value, reference.runs), `${key} at ${at}`);
      }
    }
    expectWithin(analysis.handovers, reference.handovers, analysis.handoversError + 0.005, "handovers");
    expectWithin(analysis.outages, reference.outages, analysis.outagesError + 0.005, "outages");
  },
);

it("gives the closed form for the first sample", async () => {
  const [first] = (await analyze("two-cell", { policy: "fixed:window=1,marginDb=3" })).samples;
  expect(first.handover).toBeCloseTo(normalCdf((-3 - 37.6 * Math.log10(1250 / 750)) / (8 * Math.SQRT2)), 7);
  expect(first.cells[0].handoverFrom).toBe(first.cells[1].handoverTo);
});

const unlike = (channel) => ({
  cells: [
    { id: "a", positionM: [0, 0] },
    { id: "b", positionM: [2000, 0], channel },
  ],
});
const VARIANTS = {
  "unlike cells that are correlated": {
    ...unlike({ shadowingDb: 3, decorrelationM: 200, interceptDbm: 16 }),
    channel: { cellCorrelation: 0.7 },
  },
  "noise and delay": { channel: { noiseDb: 6 }, delaySamples: 3 },
  "a delay longer than the route": { delaySamples: 40 },
  "a corner": { corners: [{ cell: "bs0", atM: 30, dropDb: 15, overM: 10, untilM: 70 }] },
  "shadowing fixed to the ground": { channel: { groundShare: 0.6, cellCorrelation: 0.3 } },
  "nothing but ground": { channel: { groundShare: 1 }, outageThresholdDbm: -97 },
  "one cell without shadowing": { ...unlike({ shadowingDb: 0 }), outageThresholdDbm: -97.8 },
  "no shadowing": { channel: { shadowingDb: 0, slopeDbPerDecade: 200, interceptDbm: 200 }, outageThresholdDbm: -200 },
  "only noise": { channel: { shadowingDb: 0, noiseDb: 3 }, outageThresholdDbm: -97.8 },
  "one shadowing for both cells": { channel: { cellCorrelation: 1 } },
  "shadowing that hardly changes": { channel: { decorrelationM: 1e6 } },
  "a start on the second cell": {
    route: {
      waypointsM: [
        [1100, 0],
        [1000, 0],
      ],
      speedMps: 13,
    },
  },
  "a circle around a site, and a pass through it": {
    route: {
      waypointsM: [
        [-20, 0],
        [20, 0],
        [0, 20],
        [-20, 0],
      ],
      speedMps: 13,
    },
    ...{
      cells: [
        { id: "a", positionM: [0, 0] },
        { id: "b", positionM: [10, 5] },
      ],
    },
    outageThresholdDbm: -30,
  },
  "one sample": {
    route: {
      waypointsM: [
        [990, 0],
        [991, 0],
      ],
      speedMps: 13,
    },
  },
};

describe.each(Object.entries(VARIANTS))("with %s", (_, changes) => {
  it.each(["avg", "ls"])("agrees with the simulator on a random schedule: %s", async (estimator) => {
    const scenario = stretch(16, undefined, changes);
    const random = new RandomStream(estimator.length);
    const count = (await analyze(scenario, { method: "simulation", runs: 1 })).samples.length;
    const marginsDb = Array.from({ length: count }, () => random.integer(4) * 2 * random.uniform());
    const policy = toPolicySpec({
      label: "random",
      family: "schedule",
      parameters: { estimator, window: estimator === "avg" ? 3 : 6, marginsDb },
    });
    const runs = 10_000;
    const { method, samples } = await analyze(scenario, { policy, tolerance: 3e-3 });
    const simulated = await analyze(scenario, { policy, method: "simulation", runs, seed: 77 });
    expect(method).toBe("exact");
    for (const [at, sample] of samples.entries()) {
      const check = (value, expected, what) =>
        expectWithin(value, expected, sample.error + samplingError(value, runs), `${what} at ${at}`);
      for (const key of ["handover", "outage"]) check(sample[key], simulated.samples[at][key], key);
      for (const [index, cell] of sample.cells.entries()) {
        const other = simulated.samples[at].cells[index];
        for (const key of ["serving", "handoverFrom", "handoverTo", "outage"])
          check(cell[key], other[key], `${key} of ${cell.id}`);
        if (other.outage > 0.05)
          expectWithin(cell.outageGivenServing / other.outageGivenServing, 1, 0.2, `conditional at ${at}`);
      }
    }
  });
});

it("leaves a tie where it is", async () => {
  const midway = {
    channel: { shadowingDb: 0 },
    route: {
      waypointsM: [
        [1000, 0],
        [1000, 50],
      ],
      speedMps: 13,
    },
  };
  expect((await analyze(stretch(9, 0, midway), { policy: "fixed:marginDb=0" })).handovers).toBe(0);
});

it("states errors that hold, and differ by seed", async () => {
  const scenario = stretch(12);
  const policy = "fixed:marginDb=5";
  const truth = await analyze(scenario, { policy, tolerance: 3e-4, seed: 999 });
  let [checks, misses] = [0, 0];
  const totals = new Set();
  for (let seed = 0; seed < 20; seed++) {
    const analysis = await analyze(scenario, { policy, tolerance: 0.01, seed });
    totals.add(analysis.handovers);
    misses += Math.abs(analysis.handovers - truth.handovers) > analysis.handoversError;
    for (const [at, { handover, outage, error }] of analysis.samples.entries()) {
      misses +=
        Math.max(Math.abs(handover - truth.samples[at].handover), Math.abs(outage - truth.samples[at].outage)) > error;
      checks++;
    }
  }
  expect(totals.size).toBe(20);
  expect(misses).toBeLessThanOrEqual(0.01 * checks);
});

describe("by simulation", () => {
  it.each([
    ["fixed:estimator=els", /ELS chooses its coefficients by the data/],
    ["fixed:estimator=gels", /GELS chooses/],
    ["fixed:estimator=l3", /not l3/],
    ["a3:tttMs=640", /not a3/],
  ])("takes %s, says so, and counts as the scoring does", async (text, reason) => {
    const scenario = stretch(20, undefined, { delaySamples: 2 });
    const analysis = await analyze(scenario, { policy: text, runs: 500, seed: 77 });
    expect(analysis).toMatchObject({
      method: "simulation",
      runs: 500,
      converged: false,
      notes: [expect.stringMatching(reason)],
    });
    const expected = simulate(scenario, parsePolicy(text), 500);
    for (const [at, sample] of analysis.samples.entries()) {
      expect(sample.handover).toBeCloseTo(expected.handover[at], 12);
      expect(sample.outage).toBeCloseTo(expected.outage[at], 12);
    }
  });

  it("agrees with NumPy on eight cells", async () => {
    const reference = REFERENCES.find(({ scenario }) => scenario === "eight-cell");
    const { samples, notes } = await analyze("eight-cell", { policy: policyOf(reference), runs: 2000 });
    expect(notes[0]).toMatch(/two cells, and the scenario has 8/);
    for (const [at, { handover, outage, cells }] of samples.entries()) {
      expect(sum(cells.map(({ serving }) => serving))).toBeCloseTo(1, 12);
      const onSecondCell = cells.find(({ id }) => id === "bs1")?.serving ?? 0;
      for (const [key, value] of Object.entries({ handover, outage, onSecondCell })) {
        expectWithin(value, reference[key][at], samplingError(reference[key][at], 1900), `${key} at ${at}`);
      }
    }
  });

  it("takes as many drives as a tolerance needs", async () => {
    expect(await analyze(stretch(8), { method: "simulation", tolerance: 0.02 })).toMatchObject({
      runs: 5625,
      converged: true,
    });
  });

  it("prices a trellis with a limit first", async () => {
    const { samples } = await analyze(stretch(8), { policy: "trellis:maxHandover=0.03", runs: 5000 });
    const peak = Math.max(...samples.map(({ handover }) => handover));
    expectWithin(peak, 0.03, samplingError(0.03, 5000), "peak");
  });
});
