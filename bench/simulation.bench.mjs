// A fixed margin of 2 dB on AVG 4, beside NumPy. Both sides are timed inside their process, threads' start included.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { simulatePolicies } from "../dist/evaluation/monte-carlo.js";
import { scenarioScoring } from "../dist/evaluation/settings.js";
import { compare, parsePolicy, toScenario } from "../dist/index.js";
import { withThreads } from "../dist/node.js";
import { atLeast, bestSeconds } from "./timing.mjs";

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

function numpySeconds(scenario, runs) {
  const args = [
    path("peers/numpy_simulate.py"),
    path(`../test/fixtures/reference/routes/${scenario}.json`),
    "avg",
    "4",
    "2",
    `${runs}`,
  ];
  const answers = [0, 1].map(() => spawnSync("python3", args, { encoding: "utf8" }));
  return answers[0].status === 0 ? Math.min(...answers.map(({ stdout }) => JSON.parse(stdout).seconds)) : undefined;
}

export default async function simulation() {
  const rows = [];
  for (const [scenario, runs] of [
    ["two-cell", 2_000_000],
    ["eight-cell", 60_000],
  ]) {
    const baselineS = numpySeconds(scenario, runs);
    rows.push({
      name: `${scenario}, ${runs} drives: NumPy`,
      value: baselineS ?? "needs python3 with NumPy",
      unit: baselineS && "s",
    });
    const input = toScenario(scenario);
    const simulation = { scenario: input, policies: [parsePolicy("fixed")], scoring: scenarioScoring(input), seed: 1 };
    const jobs = {
      simulation: (executor) => simulatePolicies(simulation, { runs }, { executor }),
      "all of compare": (executor) => compare(scenario, { policies: ["fixed"], runs }, { executor }),
    };
    for (const [job, work] of Object.entries(baselineS ? jobs : {})) {
      for (const workers of [1, 2]) {
        const seconds = await bestSeconds(() => withThreads(workers, work), 2);
        rows.push(atLeast(`  speed over NumPy: ${job}, ${workers} thread(s)`, baselineS / seconds, "x", 2 * workers));
      }
    }
  }
  return rows;
}
