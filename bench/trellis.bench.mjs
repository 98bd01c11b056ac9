// What a trellis decision costs in time and memory, and how that and the preparation grow with the network and the route.
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { builtInInput, toScenario } from "../dist/channel/built-in.js";
import { sampleRoute } from "../dist/channel/route.js";
import { DriveSimulator, keepDrive } from "../dist/channel/simulator.js";
import { causalLimit } from "../dist/evaluation/causal-limit.js";
import { PolicyPlayer } from "../dist/evaluation/policy-player.js";
import { scenarioScoring } from "../dist/evaluation/settings.js";
import { preparePolicy } from "../dist/policies/spec.js";

/** The least of several runs, in CPU milliseconds: the first ones include compiling. */
function leastMs(work, repeats = 5) {
  const times = Array.from({ length: repeats }, () => {
    const before = process.cpuUsage();
    work();
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1000;
  });
  return Math.min(...times);
}

const contextOf = (scenario, options) => ({ ...scenarioScoring(scenario, options), route: sampleRoute(scenario) });

/** It includes the player's own work of handing over each sample. */
function decisionNs(policy, context, detailed = false) {
  const { sampleCount, width } = context.route.layout;
  const simulator = new DriveSimulator(context.route, 1);
  const drives = Array.from({ length: Math.ceil(8e5 / (sampleCount * width)) }, (_, run) =>
    keepDrive(simulator.simulate(run)),
  );
  const player = new PolicyPlayer(preparePolicy(policy, context)(), context.delaySamples, { detailed });
  return (1e6 * leastMs(() => drives.map((drive) => player.play(drive)))) / (drives.length * sampleCount);
}

/** Two rows of cells, as in eight-cell, along a route of `lengthM`. */
function corridor(cellCount, lengthM) {
  return toScenario({
    ...builtInInput("eight-cell"),
    cells: Array.from({ length: cellCount }, (_, cell) => ({
      id: `bs${cell}`,
      positionM: [1000 * cell, 1732 * (cell % 2)],
    })),
    route: {
      waypointsM: [
        [250, 50],
        [250 + lengthM, 50],
      ],
      speedMps: 20,
    },
  });
}

function bytesPerTerminal(scenario) {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  const used = () => {
    collect();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return heapUsed + arrayBuffers;
  };
  const drive = { ...new DriveSimulator(sampleRoute(scenario), 1).simulate(0), sampleCount: 3 };
  const create = preparePolicy("trellis", scenarioScoring(scenario));
  const before = used();
  const policies = Array.from({ length: 20_000 }, create);
  for (const policy of policies) new PolicyPlayer(policy, 0).play(drive);
  return (used() - before) / policies.length;
}

const under = (name, value, unit, limit) => ({ name, value, unit, target: `< ${limit}`, met: value < limit });

export default async function trellis() {
  const eightCell = toScenario("eight-cell");
  const rows = [];
  for (const predictor of ["scenario", "gels"]) {
    const policy = `trellis:predictor=${predictor}`;
    for (const delaySamples of [0, 1]) {
      const ns = decisionNs(policy, contextOf(eightCell, { delaySamples }));
      rows.push(under(`Decision on 8 cells, ${predictor}, delay ${delaySamples}`, ns, "ns", 1000));
    }
    const weak = decisionNs(policy, contextOf(eightCell, { delaySamples: 1, thresholdDbm: -85 }));
    rows.push(under("  with the serving cell mostly in outage, so that paths are searched", weak, "ns", 1000));
    const detailed = decisionNs(policy, contextOf(eightCell, { delaySamples: 1 }), true);
    rows.push({ name: "  with its margin in dB, as the live engine asks for", value: detailed, unit: "ns" });
  }

  const [few, many, long] = [corridor(24, 20_000), corridor(500, 20_000), corridor(500, 200_000)].map((scenario) =>
    contextOf(scenario),
  );
  const [manyMs, longMs] = [many, long].map((context) => leastMs(() => preparePolicy("trellis", context), 3));
  const twoCell = contextOf(toScenario("two-cell"));
  const eight = contextOf(eightCell);
  return [
    ...rows,
    under(
      "Decision on 500 cells against 24, with 24 in reach",
      decisionNs("trellis", many) / decisionNs("trellis", few),
      "x",
      1.5,
    ),
    under("Preparing for ten times the route, 500 cells", longMs / manyMs, "x", 12),
    { name: "Preparing for two-cell", value: leastMs(() => preparePolicy("trellis", twoCell)), unit: "ms" },
    { name: "Preparing for eight-cell", value: leastMs(() => preparePolicy("trellis", eight)), unit: "ms" },
    { name: "Preparing for 200 km of 500 cells", value: longMs, unit: "ms" },
    { name: "Causal limit of two-cell", value: leastMs(() => causalLimit(twoCell.route, twoCell)), unit: "ms" },
    under("Memory of one terminal on 8 cells, gels", bytesPerTerminal(eightCell), "bytes", 2500),
  ];
}
