import type { Trace } from "./trace.js";

/** A list of several cells that repeats the last one exactly is an old scan, logged again. */
export function isStale({ rowStart, rowCell, rowLevelDbm }: Trace, sample: number): boolean {
  const length = rowStart[sample + 1] - rowStart[sample];
  if (sample === 0 || length < 2 || rowStart[sample] - rowStart[sample - 1] !== length) return false;
  for (let row = rowStart[sample]; row < rowStart[sample + 1]; row++) {
    if (rowCell[row] !== rowCell[row - length] || rowLevelDbm[row] !== rowLevelDbm[row - length]) return false;
  }
  return true;
}
