import type { PairOffset } from "../../policies/event-parameters.js";
import type { Cell } from "../../trace/trace.js";

/** The offsets that apply while one cell serves. */
export interface PairRow {
  /** By the neighbour's index. */
  offsetDb: Float64Array;
  greatestDb: number;
}

/** Pair offsets by index of cell, since names are slow to look up. Rows are made for the cells that have any. */
export class PairTable {
  readonly rows: (PairRow | undefined)[] = [];

  constructor(
    pairOffsets: readonly PairOffset[],
    readonly cells: readonly Cell[],
  ) {
    for (const { from, to, offsetDb } of pairOffsets) {
      const [source, target] = [from, to].map((id) => cells.findIndex((cell) => cell.id === id));
      if (source < 0 || target < 0) continue;
      const row = this.rows[source] ?? { offsetDb: new Float64Array(cells.length), greatestDb: 0 };
      row.offsetDb[target] = offsetDb;
      row.greatestDb = Math.max(row.greatestDb, offsetDb);
      this.rows[source] = row;
    }
  }
}
