import { LuDecomposition, Matrix } from "ml-matrix";
import type { Condition } from "./separation.js";
import { truncatedMoments } from "./truncated.js";

/**
 * The mean to draw each variable from, such that a far tail keeps a small relative error (minimax tilting: Botev,
 * 2017). With U the unit lower triangle of slopes, the truncated means m solve m = M(limits - (U U' - I) m), and the
 * tilt is (U' - I) m. Any tilt leaves the estimate unbiased, so a rough solution will do.
 */
export function minimaxTilt(stages: readonly Condition[][]): number[] {
  const size = stages.length;
  const unit = new Matrix(stages.map(([{ slopes }], row) => [...slopes, 1, ...Array(size - row - 1).fill(0)]));
  const coupling = unit.mmul(unit.transpose()).sub(Matrix.eye(size)).to2DArray();
  const assess = (means: number[]): { means: number[]; misses: number[]; variances: number[]; size: number } => {
    const moments = stages.map(([{ lower, upper }], row) => {
      const shift = coupling[row].reduce((total, value, column) => total + value * means[column], 0);
      return truncatedMoments(lower - shift, upper - shift);
    });
    const misses = moments.map(({ mean }, row) => mean - means[row]);
    return { means, misses, variances: moments.map(({ variance }) => variance), size: Math.hypot(...misses) };
  };

  let state = assess(Array(size).fill(0));
  for (let iteration = 0; iteration < 50 && state.size > 1e-2; iteration++) {
    const { means, misses, variances } = state;
    const jacobian = coupling.map((entries, row) =>
      entries.map((value, column) => +(row === column) + (1 - variances[row]) * value),
    );
    const decomposition = new LuDecomposition(jacobian);
    if (decomposition.isSingular()) break;
    const step = decomposition.solve(Matrix.columnVector(misses)).to1DArray();
    let next = state;
    for (let share = 1; share > 1e-4 && !(next.size < state.size); share /= 2) {
      next = assess(means.map((mean, row) => mean + share * step[row]));
    }
    if (!(next.size < state.size)) break;
    state = next;
  }
  const tilted = unit.transpose().mmul(Matrix.columnVector(state.means)).to1DArray();
  return tilted.map((value, row) => value - state.means[row]);
}
