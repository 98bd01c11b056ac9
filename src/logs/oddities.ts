import type { Trace } from "../trace/trace.js";
import { quote } from "./skips.js";

/** Signs that the columns do not mean what they were taken for. */
export function findOddities(traces: Trace[]): string[] {
  let samples = 0;
  let unlisted = 0;
  let withNeighbours = 0;
  const served = new Set<string>();
  const neighbours = new Set<string>();
  for (const { cells, serving, rowStart, rowCell } of traces) {
    const roles = new Uint8Array(cells.length);
    serving.forEach((cell, sample) => {
      let listed = false;
      for (let row = rowStart[sample]; row < rowStart[sample + 1]; row++) {
        if (rowCell[row] === cell) listed = true;
        else roles[rowCell[row]] |= 1;
      }
      if (cell >= 0) roles[cell] |= 2;
      if (!listed) unlisted++;
      if (rowStart[sample + 1] - rowStart[sample] > 1) withNeighbours++;
      samples++;
    });
    cells.forEach(({ id }, cell) => {
      if (roles[cell] & 1) neighbours.add(id);
      if (roles[cell] & 2) served.add(id);
    });
  }
  const oddities = findLookAlikes([...served, ...neighbours]);
  if (served.size > 0 && unlisted > samples / 4) {
    oddities.push(`${unlisted} of ${samples} samples have no level of a serving cell`);
  }
  if (withNeighbours > 0 && withNeighbours < samples / 20) {
    oddities.push(
      `only ${withNeighbours} of ${samples} samples list a neighbour, too few to say what a policy would do`,
    );
  } else if (served.size > 2 && neighbours.size > 0 && ![...served].some((id) => neighbours.has(id))) {
    oddities.push(
      "no serving cell is ever listed as a neighbour, so their columns may name cells in different ways; see --column",
    );
  }
  return oddities;
}

/** Names are kept as they are written, so a slip of the pen makes a second cell. */
function findLookAlikes(ids: string[]): string[] {
  const byKey = new Map<string, string>();
  for (const id of ids) {
    const key = id.normalize("NFKC").toLowerCase().replace(/\.0*$/, "").replace(/\s+/g, " ");
    const other = byKey.get(key) ?? id;
    if (other !== id)
      return [`${quote(other)} and ${quote(id)} were read as two cells; if they are one, spell it alike`];
    byKey.set(key, id);
  }
  return [];
}
