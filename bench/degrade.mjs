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
