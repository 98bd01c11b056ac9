import { builtInInput, toScenario } from "../../src/channel/built-in.js";
import { sampleRoute } from "../../src/channel/route.js";
import { DriveSimulator, simulatedTrace } from "../../src/channel/simulator.js";
import { servingCells } from "../../src/evaluation/handovers.js";
import { createPlayer } from "../../src/evaluation/players.js";
import { toPolicySpec } from "../../src/policies/spec.js";

/** Logs with known truth: drives along a built-in route, with changed values, under a policy. */
export function simulatedLog({
  base = "eight-cell",
  changes = {},
  channel = {},
  policy = "a3",
  delaySamples = 1,
  drives = 1,
  seed = 1,
} = {}) {
  const input = builtInInput(base);
  const route = sampleRoute(toScenario({ ...input, ...changes, channel: { ...input.channel, ...channel } }));
  const simulator = new DriveSimulator(route, seed);
  const player = createPlayer(toPolicySpec(policy), { weight: 0.6, thresholdDbm: -106, delaySamples, route });
  return Array.from({ length: drives }, (_, run) => {
    const drive = simulator.simulate(run);
    return { ...simulatedTrace(drive, servingCells(drive, player.play(drive))), name: `drive ${run + 1}` };
  });
}

/** A trace as a plainer tool would have saved it. The serving cell is always listed. */
export function degrade(
  trace,
  { round = false, strongest = 99, floorDbm = -999, every = 1, sites = true, positions = true },
) {
  const samples = Array.from(trace.timeS.keys()).filter((sample) => sample % every === 0);
  const rows = samples.map((sample) =>
    Array.from({ length: trace.rowStart[sample + 1] - trace.rowStart[sample] }, (_, at) => trace.rowStart[sample] + at)
      .sort((one, other) => trace.rowLevelDbm[other] - trace.rowLevelDbm[one])
      .filter(
        (row, rank) =>
          (rank < strongest && trace.rowLevelDbm[row] > floorDbm) || trace.rowCell[row] === trace.serving[sample],
      ),
  );
  const rowStart = [0];
  for (const listed of rows) rowStart.push(rowStart.at(-1) + listed.length);
  const pick = (column) => Float64Array.from(samples, (sample) => column[sample]);
  return {
    name: trace.name,
    cells: trace.cells.map((cell) => (sites ? cell : { ...cell, site: undefined })),
    timeS: pick(trace.timeS),
    rowStart: Int32Array.from(rowStart),
    rowCell: Int32Array.from(rows.flat(), (row) => trace.rowCell[row]),
    rowLevelDbm: Float64Array.from(rows.flat(), (row) => (round ? Math.round : Number)(trace.rowLevelDbm[row])),
    serving: Int32Array.from(pick(trace.serving)),
    ...(positions && { xM: pick(trace.xM), yM: pick(trace.yM) }),
  };
}
