/** The expected cost after a decision's first sample, if every later decision makes good use of what it measures. */
export interface CostToGo {
  /** `at` is `sample * width + slot`; `shadowingDb` holds every slot's estimate, and this slot's is shifted. */
  cost(at: number, slot: number, shadowingDb: Float64Array, shiftDb: number): number;
}

/**
 * Where a shadowing lies among the nodes 0 to `last`. Costs go on in a straight line for half a grid beyond either end:
 * where the shadowing is stronger than was assumed, a deep fade must not pass for one at the grid's edge.
 */
export function nodePosition(shadowingDb: number, nodesPerDb: number, last: number): number {
  return 0.5 * last + Math.max(-last, Math.min(last, shadowingDb * nodesPerDb));
}

/** The first of the two nodes whose line gives the cost at a position. */
export function lowerNode(position: number, last: number): number {
  return Math.max(0, Math.min(last - 1, position | 0));
}
