import { filterWeights } from "./weights.js";

export interface HybridOptions {
  estimator: "avg" | "ls";
  window: number;
  slopeDbPerDecade: number;
}

/** One cell's part of the paper's state S(n), with the distances that its coefficients depend on. */
export interface HybridState {
  /** The window's levels, oldest first, then the estimate l(n). */
  vector: number[];
  distancesM: number[];
}

export function hybridStart(levelDbm: number, distanceM: number): HybridState {
  return { vector: [levelDbm, levelDbm], distancesM: [distanceM] };
}

/**
 * The paper's hybrid system S(n+1) = A(n) S(n) - f(d(n+1), d(n)) + W(n), for one cell: A is block-diagonal in the
 * cells. As printed, S holds only p(n) and l(n), which works only while past coefficients never change; a sliding
 * window needs its levels in the state. f is the change in path loss, and W the change in shadowing.
 */
export function hybridStep(
  state: HybridState,
  distanceM: number,
  shadowingChangeDb: number,
  { estimator, window, slopeDbPerDecade }: HybridOptions,
): HybridState {
  const newest = state.distancesM.length - 1;
  const distancesM = [...state.distancesM, distanceM].slice(-window);
  const dropped = newest + 2 - distancesM.length;
  const weights = filterWeights(estimator, distancesM);

  // The rows of A for the levels shift the window and carry p(n) on; the row for l weighs those rows with G.
  const levelRows = distancesM.map((_, row) =>
    state.vector.map((_, column): number => (column === Math.min(row + dropped, newest) ? 1 : 0)),
  );
  const estimateRow = state.vector.map((_, column) =>
    levelRows.reduce((total, row, index) => total + weights[index] * row[column], 0),
  );
  // f and W enter the newest level whole, and the estimate by that level's coefficient.
  const entry = [...distancesM.map((_, row) => (row === distancesM.length - 1 ? 1 : 0)), weights[weights.length - 1]];
  const lossChangeDb = slopeDbPerDecade * Math.log10(Math.max(1, distanceM) / Math.max(1, state.distancesM[newest]));

  const vector = [...levelRows, estimateRow].map((row, index) => {
    const carried = row.reduce((total, value, column) => total + value * state.vector[column], 0);
    return carried + entry[index] * (shadowingChangeDb - lossChangeDb);
  });
  return { vector, distancesM };
}

/** The discrete state b(n) of two cells, from y = l0 - l1 and the margin h(n). A tie stays. */
export function hybridSwitch(serving: 0 | 1, differenceDb: number, marginDb: number): 0 | 1 {
  if (serving === 0) return differenceDb < -marginDb ? 1 : 0;
  return differenceDb > marginDb ? 0 : 1;
}
