import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { sampleRoute } from "../../src/channel/route.js";
import { createPlayer } from "../../src/evaluation/players.js";
import { simulateProfile } from "../../src/evaluation/profile.js";
import { scenarioScoring } from "../../src/evaluation/settings.js";
import { normalCdf } from "../../src/math/normal.js";
import { sum } from "../../src/math/statistics.js";
import { formatPolicyFile, parsePolicyFile } from "../../src/policies/policy-file.js";
import { parsePolicy, preparePolicy } from "../../src/policies/spec.js";
import { calibratePolicy } from "../../src/tuning/constrained/calibrate.js";
import { SCORING } from "../support/traces.js";
import { variant } from "./support.js";

const RUNS = 10_000;
const SHORT = variant("two-cell", { speedMps: 40 });
const calibrate = async (policy, scenario) =>
  calibratePolicy(parsePolicy(policy), scenario, scenarioScoring(scenario), { seed: 1 });

function profileOf(policy, scenario) {
  const context = { ...scenarioScoring(scenario), route: sampleRoute(scenario) };
  return simulateProfile(context.route, createPlayer(policy, context), { ...context, runs: RUNS, seed: 99 });
}

const waypointsM = [
  [700, 50],
  [1400, 50],
];
const messy = {
  speedMps: 100,
  waypointsM,
  cellsInReach: 4,
  channel: { noiseDb: 2, cellCorrelation: 0.3, groundShare: 0.2 },
};

it.each([
  ["trellis:maxOutage=0.05", SHORT],
  ["trellis:objective=handovers,maxOutage=0.17", { ...SHORT, delaySamples: 1 }],
  ["trellis:maxOutage=0.06,predictor=gels", SHORT],
  ["trellis:maxOutage=0.22", variant("eight-cell", messy)],
  ["trellis:maxHandover=0.04", SHORT],
  ["trellis:objective=outages,maxHandover=0.06", variant("eight-cell", { ...messy, delaySamples: 1 })],
])("%s keeps its limit on fresh drives, and uses it", async (policy, scenario) => {
  const calibrated = await calibrate(policy, scenario);
  const { maxOutage, maxHandover } = calibrated.parameters;
  const limit = maxOutage ?? maxHandover;
  const highest = Math.max(...profileOf(calibrated, scenario)[maxOutage ? "outage" : "handover"]);
  expect(highest).toBeLessThan(limit + 2 * Math.sqrt(limit / RUNS));
  expect(highest).toBeGreaterThan(0.9 * limit);
});

it("does better than any one weight that keeps the same limit", async () => {
  const profiles = [0.3, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75].map((weight) =>
    profileOf(parsePolicy(`trellis:weight=${weight}`), SHORT),
  );
  for (const [policy, limited, counted] of [
    ["trellis:maxOutage=0.08", "outage", "handover"],
    ["trellis:maxHandover=0.08", "handover", "outage"],
  ]) {
    const keeping = profiles.filter((profile) => Math.max(...profile[limited]) <= 0.08);
    expect(keeping.length).toBeGreaterThan(0);
    const priced = sum(profileOf(await calibrate(policy, SHORT), SHORT)[counted]);
    expect(priced).toBeLessThan(Math.min(...keeping.map((profile) => sum(profile[counted]))));
  }
});

it("refuses an impossible limit with the place and the tightest limit, which it then keeps", async () => {
  const { message } = await calibrate("trellis:maxOutage=0.01", SHORT).catch((error) => error);
  expect(message).toMatch(/maxOutage=0.01 cannot be kept: at sample \d+, \d+ m along the route/);
  const tightest = Number(/kept is ([\d.]+)\./.exec(message)[1]);
  // Both cells are in outage, which is likeliest at the border.
  const both = normalCdf((-106 - (15 - 37.6 * 3)) / 8) ** 2;
  expect(tightest).toBeGreaterThan(both);
  expect(tightest).toBeLessThan(1.15 * both);
  expect((await calibrate(`trellis:maxOutage=${tightest}`, SHORT)).parameters.multipliers).toBeDefined();
});

it("names the delay where the limit fails before any decision takes effect", async () => {
  const scenario = { ...SHORT, delaySamples: 20 };
  await expect(calibrate("trellis:maxOutage=0.2", scenario)).rejects.toThrow(/sample 19.*no decision has taken effect/);
});

it("never hands over under maxHandover=0", async () => {
  expect(sum(profileOf(await calibrate("trellis:maxHandover=0", SHORT), SHORT).handover)).toBe(0);
});

it("gives the same prices for the same seed, which a policy file keeps for that route alone", async () => {
  const calibrated = await calibrate("trellis:maxOutage=0.05", SHORT);
  expect(await calibrate("trellis:maxOutage=0.05", SHORT)).toEqual(calibrated);
  const stored = parsePolicyFile(formatPolicyFile(calibrated));
  expect(stored.parameters).toEqual(calibrated.parameters);
  expect(calibratePolicy(stored, SHORT, SCORING, { seed: 2 })).toBe(stored);
  const route = sampleRoute(variant("two-cell"));
  expect(() => preparePolicy(stored, { ...SCORING, route })).toThrow(/27 multipliers, but the route has 81 samples/);
});

it("opens a stored version 1 file, whose prices still keep their limit", () => {
  const stored = parsePolicyFile(readFileSync("test/fixtures/stored/trellis-limit-v1.json", "utf8"));
  expect(Math.max(...profileOf(stored, SHORT).outage)).toBeCloseTo(0.05, 2);
});

it.each(["a3", "trellis", "logged"])("leaves %s as it is", async (policy) => {
  const spec = parsePolicy(policy);
  expect(calibratePolicy(spec, SHORT, SCORING, { seed: 1 })).toBe(spec);
});

it("refuses at once a route too long to price", async () => {
  await expect(calibrate("trellis:maxOutage=0.1", variant("eight-cell", { speedMps: 0.1 }))).rejects.toThrow(
    /too long/,
  );
});
