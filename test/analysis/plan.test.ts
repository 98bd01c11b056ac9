import { describe, expect, it } from "vitest";
import { built } from "./built.js";
import { expectWithin, samplingError, simulate, stretch } from "./support.js";

const { toScenario } = built("channel/built-in.js");
const { sampleRoute } = built("channel/route.js");
const { DriveSimulator } = built("channel/simulator.js");
const { sum } = built("math/statistics.js");
const { analyze } = built("studies/analyze/analyze.js");
const { kneeOf } = built("studies/plan/curve.js");
const { plan } = built("studies/plan/plan.js");

const PROBLEMS = [
  { options: { maxOutage: 0.07 }, objective: "handovers", limited: "outage", limit: 0.07 },
  { options: { maxHandover: 0.08 }, objective: "outages", limited: "handover", limit: 0.08 },
  { options: { weight: 0.4 }, objective: "cost", limited: "outage", limit: 1 },
];
const peakOf = ({ samples }, measure) => Math.max(...samples.map((sample) => sample[measure]));

function expectKept(scenario, result, limited, limit) {
  const runs = 25_000;
  for (const [at, share] of simulate(scenario, result.schedule, runs)[limited].entries()) {
    expect(result.samples[at][limited]).toBeLessThanOrEqual(limit);
    expectWithin(
      share,
      result.samples[at][limited],
      result.samples[at].error + samplingError(share, runs),
      `sample ${at}`,
    );
  }
}

it.each(PROBLEMS)(
  "keeps its limit in a simulation and beats every constant: $options",
  async ({ options, objective, limited, limit }) => {
    const scenario = stretch(24, 800);
    const result = await plan(scenario, { ...options, tolerance: 3e-3 });
    expectKept(scenario, result, limited, limit);
    const constants = [];
    for (let marginDb = 0; marginDb <= 20; marginDb += 2) {
      const analysis = await analyze(scenario, {
        policy: `fixed:marginDb=${marginDb}`,
        weight: options.weight,
        tolerance: 0.01,
      });
      if (peakOf(analysis, limited) <= limit) constants.push(analysis[objective]);
    }
    expect(constants).not.toHaveLength(0);
    expect(result[objective]).toBeLessThan(Math.min(...constants));
    expect(result.constant[objective]).toBeLessThan(1.01 * Math.min(...constants));
  },
);

describe("against every schedule on a grid", () => {
  const [SAMPLES, GRID_DB, RUNS] = [4, [0, 3, 6, 9, 13, 20], 30_000];
  const scenario = stretch(SAMPLES, 900);

  /** A plain search over simulated drives, which shares nothing with the planner. It gives the most promising. */
  function trySchedules() {
    const simulator = new DriveSimulator(sampleRoute(toScenario(scenario)), 5);
    const table = () => Array.from({ length: SAMPLES }, () => new Float64Array(RUNS));
    const [leadDb, ...weak] = [table(), table(), table()];
    for (let run = 0; run < RUNS; run++) {
      const { levelDbm } = simulator.simulate(run);
      for (let sample = 0, total = 0; sample < SAMPLES; sample++) {
        total += levelDbm[2 * sample] - levelDbm[2 * sample + 1];
        leadDb[sample][run] = total / (sample + 1);
        for (const cell of [0, 1]) weak[cell][sample][run] = +(levelDbm[2 * sample + cell] <= -106);
      }
    }
    const extend = (cells, { marginsDb, handover, outage }) =>
      GRID_DB.flatMap((marginDb) => {
        const sample = marginsDb.length;
        const next = new Uint8Array(RUNS);
        let [moves, outages] = [0, 0];
        for (let run = 0; run < RUNS; run++) {
          next[run] = Math.abs(leadDb[sample][run]) > marginDb ? +(leadDb[sample][run] < 0) : cells[run];
          moves += next[run] ^ cells[run];
          outages += weak[next[run]][sample][run];
        }
        const schedule = {
          marginsDb: [...marginsDb, marginDb],
          handover: [...handover, moves / RUNS],
          outage: [...outage, outages / RUNS],
        };
        return sample === SAMPLES - 1 ? [schedule] : extend(next, schedule);
      });
    return extend(new Uint8Array(RUNS), { marginsDb: [], handover: [], outage: [] });
  }
  const schedules = trySchedules();

  it.each(PROBLEMS)("comes within 1% of the best: $options", async ({ options, objective, limited, limit }) => {
    const weight = { handovers: 1, outages: 0, cost: options.weight }[objective];
    const costOf = ({ handover, outage }) => weight * sum(handover) + (1 - weight) * sum(outage);
    const promising = schedules
      .filter((schedule) => Math.max(...schedule[limited]) <= limit + 0.004)
      .sort((a, b) => costOf(a) - costOf(b));
    const kept = [];
    for (const { marginsDb } of promising) {
      const policy = { label: "grid", family: "schedule", parameters: { marginsDb } };
      const analysis = await analyze(scenario, { policy, weight, tolerance: 3e-4 });
      if (peakOf(analysis, limited) <= limit && kept.push(analysis.cost) === 12) break;
    }
    expect(kept).not.toHaveLength(0);
    expect((await plan(scenario, options))[objective]).toBeLessThanOrEqual(1.01 * Math.min(...kept));
  });
});

it.each(["b1", "lb2", "ub3"])("checks and repairs a plan that was searched on %s", async (method) => {
  const scenario = stretch(17, 880, { delaySamples: 1 });
  const result = await plan(scenario, { maxOutage: 0.11, method, dimensions: 4, tolerance: 0.01 });
  expect(result).toMatchObject({ method: "exact", searchMethod: method });
  expectKept(scenario, result, "outage", 0.11);
  expect(result.handovers).toBeLessThanOrEqual(1.01 * result.constant.handovers);
  if (result.approximate.peakOutage > 0.11) expect(result.notes[0]).toMatch(/did not keep the limit/);
  else expect(result.handovers).toBeLessThanOrEqual(1.01 * result.approximate.handovers);
});

it.each([
  ["maxOutage", "outage"],
  ["maxHandover", "handover"],
])("refuses an impossible %s, and meets the limit that it names", async (key, measure) => {
  const scenario = stretch(17);
  const options = { tolerance: 0.01, maxMarginDb: 10 };
  const { message } = await plan(scenario, { ...options, [key]: 0.001 }).catch((error) => error);
  expect(message).toMatch(/cannot be met: at sample \d+, \d+ m along the route/);
  const tightest = Number(/can be met is ([\d.]+)\.$/.exec(message)[1]);
  expect(peakOf(await plan(scenario, { ...options, [key]: tightest }), measure)).toBeLessThanOrEqual(tightest);
  await expect(plan(scenario, { ...options, [key]: 0.97 * tightest })).rejects.toThrow(/cannot be met/);
});

it("names a sample that no decision can reach", async () => {
  const scenario = stretch(17, undefined, { delaySamples: 2 });
  await expect(plan(scenario, { maxOutage: 0.12, tolerance: 0.01 })).rejects.toThrow(/at sample 1, 6 m/);
});

it("plans a route without any randomness", async () => {
  const scenario = stretch(17, undefined, {
    channel: { shadowingDb: 0 },
    corners: [{ cell: "bs0", atM: 50, dropDb: 30 }],
  });
  expect(await plan(scenario, { window: 1, maxOutage: 0.01, tolerance: 0.01 })).toMatchObject({
    handovers: 1,
    outages: 0,
  });
});

it("sweeps the weight, and plans for the knee", async () => {
  const { curve, weight, handovers } = await plan(stretch(17), { sweep: true, tolerance: 0.02 });
  const [knee, ...others] = curve.filter((point) => point.knee);
  expect(others).toEqual([]);
  expect(weight).toBe(knee.weight);
  expect(handovers).toBeCloseTo(knee.handovers, 1);
  expect(curve[0].handovers).toBeGreaterThan(2 * curve.at(-1).handovers);
  expect(curve[0].outages).toBeLessThan(curve.at(-1).outages);
});

it("finds the corner of a curve in any units, and none on a line", () => {
  const curve = (points) => points.map(([handovers, outages]) => ({ handovers, outages }));
  expect(
    kneeOf(
      curve([
        [10, 0],
        [6, 100],
        [2, 200],
        [1, 600],
        [0, 1000],
      ]),
    ),
  ).toBe(2);
  expect(
    kneeOf(
      curve([
        [2, 0],
        [1, 1],
        [0, 2],
      ]),
    ),
  ).toBe(-1);
});
