import { readFileSync } from "node:fs";
import { builtInInput, toScenario } from "../../src/channel/built-in.js";
import { sampleRoute } from "../../src/channel/route.js";
import { causalLimit } from "../../src/evaluation/causal-limit.js";
import { simulatePolicies } from "../../src/evaluation/monte-carlo.js";
import { scenarioScoring } from "../../src/evaluation/settings.js";
import { toPolicySpec } from "../../src/policies/spec.js";

export const reference = (name) => JSON.parse(readFileSync(`test/fixtures/reference/routes/${name}.json`, "utf8"));

/** A built-in scenario with some of its values changed. */
export function variant(name, { speedMps, waypointsM, channel, ...fields } = {}) {
  const input = builtInInput(name);
  const route = { speedMps: speedMps ?? input.route.speedMps, waypointsM: waypointsM ?? input.route.waypointsM };
  return toScenario({ ...input, ...fields, route, channel: { ...input.channel, ...channel } });
}

export function simulate(scenario, policies, { runs, weight, seed = 11 }) {
  const scoring = scenarioScoring(scenario, { weight });
  return simulatePolicies({ scenario, policies: policies.map(toPolicySpec), scoring, seed }, { runs });
}

export const limitOf = (scenario, weight, options) =>
  causalLimit(sampleRoute(scenario), scenarioScoring(scenario, { weight }), options);

/** A stretch of eight-cell across its first border. */
export const ONE_BORDER = [
  [500, 50],
  [1500, 50],
];
