import { quantile } from "../../math/statistics.js";
import type { Trace } from "../../trace/trace.js";

const RARE = 0.002;

/**
 * The level below which a sample leaves cells out. A full list ends at its weakest neighbour. Any other ends at the
 * receiver's floor, or at the greatest depth below the strongest cell, as far as the logs show these.
 */
export function listCut(traces: readonly Trace[]): (trace: Trace, sample: number) => number {
  const lists = traces.flatMap((trace) => Array.from(trace.timeS, (_, sample) => listOf(trace, sample)));
  const withNeighbours = lists.filter(({ weakestDbm }) => Number.isFinite(weakestDbm));
  if (withNeighbours.length === 0) return () => Number.NaN;
  const fullLength = quantile(
    lists.map(({ length }) => length),
    0.9,
  );
  const floorDbm = quantile(
    withNeighbours.map(({ weakestDbm }) => weakestDbm),
    RARE,
  );
  const depthDb = quantile(
    withNeighbours.map(({ weakestDbm, strongestDbm }) => strongestDbm - weakestDbm),
    1 - RARE,
  );
  return (trace, sample) => {
    const { length, weakestDbm, strongestDbm } = listOf(trace, sample);
    if (length >= fullLength && Number.isFinite(weakestDbm)) return weakestDbm;
    return Math.min(weakestDbm, Math.max(floorDbm, strongestDbm - depthDb));
  };
}

/** The serving cell is listed however weak it is, so it does not count for the weakest. */
function listOf(trace: Trace, sample: number): { length: number; weakestDbm: number; strongestDbm: number } {
  const { rowStart, rowCell, rowLevelDbm, serving } = trace;
  let weakestDbm = Number.POSITIVE_INFINITY;
  let strongestDbm = Number.NEGATIVE_INFINITY;
  for (let row = rowStart[sample]; row < rowStart[sample + 1]; row++) {
    strongestDbm = Math.max(strongestDbm, rowLevelDbm[row]);
    if (rowCell[row] !== serving[sample]) weakestDbm = Math.min(weakestDbm, rowLevelDbm[row]);
  }
  return { length: rowStart[sample + 1] - rowStart[sample], weakestDbm, strongestDbm };
}
