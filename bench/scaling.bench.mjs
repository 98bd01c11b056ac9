// How time and memory grow with the runs, the route, the log, the network and the window.
import { builtInInput } from "../dist/channel/built-in.js";
import { simulatePolicies } from "../dist/evaluation/monte-carlo.js";
import { scenarioScoring } from "../dist/evaluation/settings.js";
import { compare, readLog, simulateTraces, toScenario } from "../dist/index.js";
import { tracesToCsv } from "../dist/logs/write-csv.js";
import { parsePolicy } from "../dist/policies/spec.js";
import { atMost, bestSeconds, runCommand } from "./timing.mjs";

const POLICIES = ["fixed", "a3", "trellis", "trellis:predictor=gels"];

/** Two rows of cells along a road. */
function road(cells, lengthM) {
  const site = (index) => ({ id: `c${index}`, positionM: [1000 * index, index % 2 === 0 ? 0 : 1732] });
  const route = {
    waypointsM: [
      [250, 50],
      [250 + lengthM, 50],
    ],
    speedMps: 20,
  };
  return toScenario({
    ...builtInInput("eight-cell"),
    cells: Array.from({ length: cells }, (_, index) => site(index)),
    route,
  });
}

async function ratio(large, small) {
  const smallS = await bestSeconds(small);
  return (await bestSeconds(large, 2)) / smallS;
}

const comparing = (scenario, runs) => () => compare(scenario, { policies: POLICIES, runs });

function simulating(scenario, policy, runs) {
  return () =>
    simulatePolicies(
      { scenario, policies: [parsePolicy(policy)], scoring: scenarioScoring(scenario), seed: 1 },
      { runs },
    );
}

function replaying(lengthM) {
  const bytes = new TextEncoder().encode(tracesToCsv(simulateTraces({ ...road(500, lengthM), cellsInReach: 8 })));
  return async () => compare(await readLog({ name: "road.csv", bytes }));
}

export default async function scaling() {
  const peakMb = (runs) =>
    runCommand(["compare", "two-cell", "--policy", "fixed", "--workers", "1", "--runs", `${runs}`]);
  const rows = [
    atMost("time at 10 x the runs", await ratio(comparing("two-cell", 30_000), comparing("two-cell", 3000)), "x", 12),
    atMost(
      "time at 10 x the route, 500 cells",
      await ratio(comparing(road(500, 100_000), 10), comparing(road(500, 10_000), 10)),
      "x",
      12,
    ),
    atMost("time at 10 x the log, reading included", await ratio(replaying(400_000), replaying(40_000)), "x", 12),
    atMost("peak memory at 10 x the runs", peakMb(3_000_000) / peakMb(300_000), "x", 1.1),
  ];
  for (const policy of ["a3", "trellis"]) {
    const [large, small] = [500, 24].map((cells) => simulating(road(cells, 10_000), policy, 300));
    rows.push(
      atMost(`${policy}: time with 500 cells over 24, both with 24 in reach`, await ratio(large, small), "x", 1.5),
    );
  }
  for (const estimator of ["avg", "ls", "gels"]) {
    const [large, small] = [256, 4].map((window) =>
      simulating(road(8, 50_000), `fixed:estimator=${estimator},window=${window}`, 50),
    );
    rows.push(atMost(`${estimator}: time with a window of 256 over one of 4`, await ratio(large, small), "x", 1.25));
  }
  return rows;
}
