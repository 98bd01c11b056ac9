import { describe, expect, it } from "vitest";
import { toScenario } from "../../src/channel/built-in.js";
import { sampleRoute } from "../../src/channel/route.js";
import { simulatePolicies } from "../../src/evaluation/monte-carlo.js";
import { HINDSIGHT } from "../../src/evaluation/players.js";
import { scenarioScoring } from "../../src/evaluation/settings.js";
import { normalCdf } from "../../src/math/normal.js";
import { RandomStream } from "../../src/math/random.js";
import { sum } from "../../src/math/statistics.js";
import { madeUpTwoCell } from "../support/two-cell-routes.mjs";
import { limitOf, reference, simulate, variant } from "./support.js";

/** Pr[outage] of each cell at each sample, with nothing measured. */
function outageProbabilities(scenario) {
  const { meanDbm, layout } = sampleRoute(scenario);
  return Array.from({ length: layout.sampleCount }, (_, sample) =>
    [0, 1].map((cell) => normalCdf((scenario.outageThresholdDbm - meanDbm[2 * sample + cell]) / 8)),
  );
}

/** The trellis is a causal policy, so it cannot be under the limit; and it is to be within 2% of it. */
async function expectTrellisAtLimit(scenario, weight, seed) {
  const limit = limitOf(scenario, weight);
  const runs = Math.ceil(2e5 / sampleRoute(scenario).layout.sampleCount);
  const sums = await simulate(scenario, ["trellis"], { weight, runs, seed });
  const within = ({ mean, high }, value, share) => {
    const error = 1.8 * (high - mean);
    expect(mean).toBeGreaterThan(value * (1 - share) - error - 1e-3);
    expect(mean).toBeLessThan(value * 1.02 + error + 1e-3);
  };
  within(sums.cost(0), limit.cost, 0.002);
  within(sums.handovers(0), limit.handovers, 0.02);
}

describe.each(reference("causal-limits"))("$scenario at weight $weight", ({ scenario: name, weight, cost }) => {
  const scenario = toScenario(reference(name));

  it("has the reference's limit", () => {
    expect(Math.abs(limitOf(scenario, weight).cost / cost - 1)).toBeLessThan(0.005);
    expect(Math.abs(limitOf(scenario, weight, { coarse: true }).cost / cost - 1)).toBeLessThan(0.01);
  });

  it("has the trellis at the limit", () => expectTrellisAtLimit(scenario, weight, 10 * weight));
});

it.each([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 15, 23])("has the trellis at the limit on made-up route %i", (seed) => {
  const random = new RandomStream(seed);
  const { scenario, weight } = madeUpTwoCell(() => random.uniform());
  return expectTrellisAtLimit(toScenario(scenario), weight, seed);
});

describe("closed forms", () => {
  it("with free handovers and no delay, has an outage only where both cells have", () => {
    const scenario = variant("two-cell");
    const both = sum(outageProbabilities(scenario).map(([first, second]) => first * second));
    expect(limitOf(scenario, 0).cost / both).toBeCloseTo(1, 2);
  });

  it("with free outages, never leaves the start cell", () => {
    const scenario = variant("two-cell", { delaySamples: 3 });
    const { cost, handovers, outages } = limitOf(scenario, 1);
    expect([cost, handovers]).toEqual([0, 0]);
    expect(outages / sum(outageProbabilities(scenario).map(([first]) => first))).toBeCloseTo(1, 2);
  });

  it("with a delay and shadowing without memory, is the cheapest path through the probabilities", () => {
    const scenario = variant("two-cell", { delaySamples: 1, channel: { decorrelationM: 0.01 } });
    const [first, ...rest] = outageProbabilities(scenario);
    let costs = [0.4 * first[0], Number.POSITIVE_INFINITY];
    for (const outage of rest) {
      costs = [0, 1].map((cell) => 0.4 * outage[cell] + Math.min(costs[cell], 0.6 + costs[1 - cell]));
    }
    const limit = limitOf(scenario, 0.6);
    expect(limit.cost).toBeCloseTo(Math.min(...costs), 4);
    expect(limit.handovers).toBeCloseTo(1, 6);
  });

  it.each([{ shadowingDb: 0 }, { groundShare: 1 }])("is hindsight where nothing is random: %o", async (channel) => {
    const scenario = variant("two-cell", { channel, outageThresholdDbm: -97, delaySamples: 2 });
    const scoring = scenarioScoring(scenario);
    const sums = await simulatePolicies({ scenario, policies: [HINDSIGHT], scoring, seed: 1 }, { runs: 1 });
    expect(limitOf(scenario, 0.6).cost).toBeCloseTo(sums.cost(0).mean, 9);
  });

  it("stays on the start cell when the delay outlasts the route", () => {
    const scenario = variant("two-cell", { delaySamples: 100 });
    expect(limitOf(scenario, 0.5).outages).toBeCloseTo(sum(outageProbabilities(scenario).map(([first]) => first)), 6);
  });
});

it("is the same in the other direction, and rises with noise and with delay", () => {
  const { cost } = limitOf(variant("two-cell"), 0.6);
  const waypointsM = [
    [1250, 0],
    [750, 0],
  ];
  expect(limitOf(variant("two-cell", { waypointsM }), 0.6).cost).toBeCloseTo(cost, 6);
  expect(limitOf(variant("two-cell", { channel: { noiseDb: 2 } }), 0.6).cost).toBeGreaterThan(1.02 * cost);
  expect(limitOf(variant("two-cell", { delaySamples: 2 }), 0.6).cost).toBeGreaterThan(1.1 * cost);
});

it.each([
  ["more than two cells", variant("eight-cell")],
  ["correlated cells with noise", variant("two-cell", { channel: { cellCorrelation: 0.5, noiseDb: 1 } })],
  ["fully correlated cells", variant("two-cell", { channel: { cellCorrelation: 1 } })],
  ["a crawl that needs too large a grid", variant("two-cell", { speedMps: 0.05 })],
])("does not apply to %s", (_, scenario) => expect(limitOf(scenario, 0.6)).toBeUndefined());
