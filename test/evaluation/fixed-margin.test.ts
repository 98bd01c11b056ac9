import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { toScenario } from "../../src/channel/built-in.js";
import { sampleRoute } from "../../src/channel/route.js";
import { parseScenario } from "../../src/channel/scenario.js";
import { simulatePolicies } from "../../src/evaluation/monte-carlo.js";
import { createPlayer } from "../../src/evaluation/players.js";
import { simulateProfile } from "../../src/evaluation/profile.js";
import { scenarioScoring } from "../../src/evaluation/settings.js";
import { parsePolicy } from "../../src/policies/spec.js";

const read = (name) => readFileSync(`test/fixtures/reference/routes/${name}.json`, "utf8");

it.each(JSON.parse(read("fixed-margin")))(
  "agrees with NumPy: $scenario, $estimator $window, $marginDb dB",
  async (reference) => {
    const scenario = parseScenario(read(reference.scenario));
    const scoring = scenarioScoring(scenario);
    const policy = parsePolicy(
      `fixed:estimator=${reference.estimator},window=${reference.window},marginDb=${reference.marginDb}`,
    );
    const runs = scenario.cells.length > 2 ? 3000 : 20_000;

    const sums = await simulatePolicies({ scenario, policies: [policy], scoring, seed: 5 }, { runs });
    for (const measure of ["handovers", "outages"]) {
      const { mean, high } = sums[measure](0);
      expect(Math.abs(mean - reference[measure])).toBeLessThan(2 * (high - mean));
    }

    const route = sampleRoute(scenario);
    const profile = simulateProfile(route, createPlayer(policy, { ...scoring, route }), { ...scoring, runs, seed: 6 });
    for (const measure of ["handover", "outage"]) {
      expect(profile[measure]).toHaveLength(reference[measure].length);
      for (const [sample, p] of reference[measure].entries()) {
        const standardError = Math.sqrt(p * (1 - p) * (1 / runs + 1 / reference.runs));
        expect(Math.abs(profile[measure][sample] - p)).toBeLessThan(4.5 * standardError + 2 / runs);
      }
    }
  },
);

it.each(["two-cell", "eight-cell"])("has the reference's %s built in", (name) => {
  expect({ ...toScenario(name), description: undefined }).toEqual(parseScenario(read(name)));
});
