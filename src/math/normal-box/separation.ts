import { EigenvalueDecomposition } from "ml-matrix";
import { normalDensity, normalInterval } from "../normal.js";
import type { StandardBox } from "./box.js";
import { truncatedMoments } from "./truncated.js";

/** lower < z(k) + slopes . (z(0) ... z(k - 1)) <= upper, where k is the number of slopes. */
export interface Condition {
  slopes: number[];
  lower: number;
  upper: number;
}

/**
 * A box as conditions on independent standard normal variables z(k). Each condition stands at the stage of the last
 * variable in it, so that the stages can be integrated one inside the other (Genz, 1992).
 */
export interface Separation {
  stages: Condition[][];
  /** A rough value of the probability. */
  guess: number;
  /** Bounds the effect of variances that were too small to tell from zero. */
  error: number;
}

const NO_VARIANCE = 2e-14;

function condition(loadings: number[], lower: number, upper: number): Condition {
  const last = loadings[loadings.length - 1];
  const [from, to] = last > 0 ? [lower, upper] : [upper, lower];
  return { slopes: loadings.slice(0, -1).map((loading) => loading / last), lower: from / last, upper: to / last };
}

/**
 * By Cholesky's factor, with the least likely variable first (Gibson, Glasbey and Elston, 1994). A variable that the
 * earlier ones determine adds its condition to their last stage.
 */
export function separateInOrder({ correlation, lower, upper }: StandardBox): Separation {
  const separation: Separation = { stages: [], guess: 1, error: 0 };
  let open = lower.map((_, index) => ({ index, loadings: [] as number[], variance: 1, expected: 0 }));
  const limitsOf = ({ index, variance, expected }: (typeof open)[number]): [number, number] => [
    (lower[index] - expected) / Math.sqrt(variance),
    (upper[index] - expected) / Math.sqrt(variance),
  ];
  while (open.length > 0) {
    // A pivot far smaller than the others would magnify rounding.
    const leastVariance = 1e-8 * Math.max(...open.map(({ variance }) => variance));
    const masses = open.map((row) => (row.variance < leastVariance ? 2 : normalInterval(...limitsOf(row))));
    const pivot = open[masses.indexOf(Math.min(...masses))];
    separation.guess *= Math.min(...masses);
    const { mean } = truncatedMoments(...limitsOf(pivot));
    const deviation = Math.sqrt(pivot.variance);
    const depth = separation.stages.length;
    const stage = [condition([...pivot.loadings, deviation], lower[pivot.index], upper[pivot.index])];
    open = open.filter((row) => {
      if (row === pivot) return false;
      let loading = correlation[row.index][pivot.index];
      for (let at = 0; at < depth; at++) loading -= row.loadings[at] * pivot.loadings[at];
      loading /= deviation;
      row.loadings.push(loading);
      row.variance -= loading * loading;
      row.expected += loading * mean;
      if (row.variance > NO_VARIANCE) return true;
      stage.push(condition(row.loadings, lower[row.index], upper[row.index]));
      const density = normalDensity(lower[row.index]) + normalDensity(upper[row.index]);
      separation.error += Math.sqrt(Math.abs(row.variance)) * density;
      return false;
    });
    separation.stages.push(stage);
  }
  return separation;
}

/**
 * By principal components, with the largest one last: it takes all the conditions and is integrated in closed form.
 * Strongly correlated variables, which make the other separation steep, leave little variance here.
 */
export function separateByComponents({ correlation, lower, upper }: StandardBox): Condition[][] {
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(correlation, { assumeSymmetric: true });
  const [largest, ...others] = realEigenvalues
    .map((variance, column) => ({ variance, column }))
    .filter(({ variance }) => variance > NO_VARIANCE)
    .sort((first, second) => second.variance - first.variance);
  const components = [...others, largest];
  const stages: Condition[][] = components.map(() => []);
  for (let row = 0; row < lower.length; row++) {
    const loadings = components.map(({ variance, column }) => Math.sqrt(variance) * eigenvectorMatrix.get(row, column));
    const last = loadings.findLastIndex((loading) => Math.abs(loading) > 1e-12);
    stages[last].push(condition(loadings.slice(0, last + 1), lower[row], upper[row]));
  }
  return stages;
}
