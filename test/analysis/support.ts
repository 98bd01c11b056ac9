import { expect } from "vitest";
import { built } from "./built.js";

const { builtInInput, toScenario } = built("channel/built-in.js");
const { sampleRoute } = built("channel/route.js");
const { createPlayer } = built("evaluation/players.js");
const { simulateProfile } = built("evaluation/profile.js");
const { scenarioScoring } = built("evaluation/settings.js");

/** The paper's two cells, on so many samples from `fromM` on. */
export function stretch(samples, fromM = 1000 - 3.12 * samples, changes = {}) {
  const base = builtInInput("two-cell");
  const route = {
    waypointsM: [
      [fromM, 0],
      [fromM + 6.24 * (samples - 0.5), 0],
    ],
    speedMps: 13,
  };
  return { ...base, route, ...changes, channel: { ...base.channel, ...changes.channel } };
}

/** Shares of simulated drives, by way of the policy and the scoring that `compare` uses. */
export function simulate(input, policy, runs) {
  const route = sampleRoute(toScenario(input));
  const scoring = scenarioScoring(route.scenario);
  return simulateProfile(route, createPlayer(policy, { ...scoring, route }), { ...scoring, runs, seed: 77 });
}

export const samplingError = (probability, runs) =>
  4.5 * Math.sqrt(Math.max(0, probability * (1 - probability)) / runs) + 3 / runs;

export function expectWithin(value, expected, allowed, what) {
  expect(Math.abs(value - expected), `${what}: ${value} against ${expected}`).toBeLessThanOrEqual(allowed);
}
