/** The expected cost after a decision's first sample, if every later decision makes good use of what it measures. */
export interface CostToGo {
  /** `at` is `sample * width + slot`; `shadowingDb` holds every slot's estimate, and this slot's is shifted. */
  cost(at: number, slot: number, shadowingDb: Float64Array, shiftDb: number): number;
}

/** Where a shadowing lies among the nodes 0 to `last`, kept just inside them. */
export function nodePosition(shadowingDb: number, nodesPerDb: number, last: number): number {
  const position = 0.5 * last + shadowingDb * nodesPerDb;
  return position <= 0 ? 0 : position >= last ? last * (1 - 1e-12) : position;
}
