import { InputError } from "../../input/error.js";

/** The event lower < Y <= upper of a Gaussian vector Y. An infinite limit is `null` or an infinity. */
export interface NormalBox {
  mean: ArrayLike<number>;
  /** Symmetric and positive semidefinite. */
  covariance: ArrayLike<ArrayLike<number>>;
  /** No lower limits if left out. */
  lower?: ArrayLike<number | null>;
  /** No upper limits if left out. */
  upper?: ArrayLike<number | null>;
}

/** The same event for variables of mean 0 and variance 1, each with at least one finite limit. */
export interface StandardBox {
  correlation: number[][];
  lower: number[];
  upper: number[];
}

const MAX_DIMENSIONS = 1000;
/** Rounding in a computed covariance, as a share of the variances. */
const ROUNDING = 1e-9;

function refuse(problem: string): never {
  throw new InputError(problem, { source: "normalBoxProbability" });
}

export function checkBox({ mean, covariance, lower, upper }: NormalBox): void {
  if (typeof mean?.length !== "number") refuse("mean must be a list of numbers.");
  const size = mean.length;
  if (size > MAX_DIMENSIONS) refuse(`mean has ${size} entries, but the limit is ${MAX_DIMENSIONS}.`);
  const checkList = (name: string, list: ArrayLike<unknown>, isLimit: boolean): void => {
    if (list?.length !== size) refuse(`${name} must be a list of ${size}, as mean is.`);
    for (let at = 0; at < size; at++) {
      const value = list[at];
      if (Number.isFinite(value) || (isLimit && (value === null || value === Infinity || value === -Infinity)))
        continue;
      refuse(`${name}[${at}] is ${value}, but must be ${isLimit ? "a number or null" : "a finite number"}.`);
    }
  };
  checkList("mean", mean, false);
  if (lower !== undefined) checkList("lower", lower, true);
  if (upper !== undefined) checkList("upper", upper, true);
  if (covariance?.length !== size) refuse(`covariance must have ${size} rows, one for each entry of mean.`);
  for (let row = 0; row < size; row++) {
    checkList(`covariance[${row}]`, covariance[row], false);
    const [from, to] = [lower?.[row] ?? -Infinity, upper?.[row] ?? Infinity];
    if (from > to) refuse(`lower[${row}] is ${from}, which is above upper[${row}], ${to}. Swap them.`);
    if (covariance[row][row] < 0) refuse(`covariance is not positive semidefinite: variance ${row} is negative.`);
  }
  checkCovariance(covariance);
}

function checkCovariance(covariance: NormalBox["covariance"]): void {
  const deviations = Array.from(covariance, (row, at) => Math.sqrt(row[at]));
  const indefinite = (): never =>
    refuse("covariance is not positive semidefinite: some sum of the variables would have a negative variance.");
  const factor: number[][] = [];
  for (let row = 0; row < deviations.length; row++) {
    const entries: number[] = [];
    factor.push(entries);
    for (let column = 0; column <= row; column++) {
      const scale = deviations[row] * deviations[column];
      const [value, mirrored] = [covariance[row][column], covariance[column][row]];
      if (Math.abs(value - mirrored) > ROUNDING * scale) {
        refuse(`covariance is not symmetric: [${row}][${column}] is ${value}, but [${column}][${row}] is ${mirrored}.`);
      }
      if (scale === 0 && value !== 0) indefinite();
      // Cholesky's factor of the correlations plus a small ridge exists if no eigenvalue lies below minus the ridge.
      let rest = column === row ? 1 + ROUNDING : scale > 0 ? value / scale : 0;
      for (let at = 0; at < column; at++) rest -= entries[at] * factor[column][at];
      if (column === row && !(rest > 0)) indefinite();
      entries.push(column === row ? Math.sqrt(rest) : rest / factor[column][column]);
    }
  }
}

/** Leaves out what cannot fail; undefined if the event cannot happen. */
export function standardise({ mean, covariance, lower, upper }: NormalBox): StandardBox | undefined {
  const box: StandardBox = { correlation: [], lower: [], upper: [] };
  const kept: { at: number; deviation: number }[] = [];
  for (let at = 0; at < mean.length; at++) {
    const [from, to] = [lower?.[at] ?? -Infinity, upper?.[at] ?? Infinity];
    const deviation = Math.sqrt(covariance[at][at]);
    if (from >= to || (deviation === 0 && !(from < mean[at] && mean[at] <= to))) return undefined;
    if (deviation === 0 || (from === -Infinity && to === Infinity)) continue;
    kept.push({ at, deviation });
    box.lower.push((from - mean[at]) / deviation);
    box.upper.push((to - mean[at]) / deviation);
  }
  box.correlation = kept.map((row) =>
    kept.map((column) => (row === column ? 1 : covariance[row.at][column.at] / (row.deviation * column.deviation))),
  );
  return box;
}
