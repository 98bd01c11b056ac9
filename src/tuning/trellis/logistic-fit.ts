import { Matrix, solve } from "ml-matrix";

const MOST_STEPS = 30;
const SETTLED = 0.01;

/** A share in [0, 1] to be explained as logistic(offset + coefficients . values). */
export interface Observations {
  count: number;
  /** At `row * coefficients + column`. */
  values: Float64Array;
  offset: Float64Array;
  share: Float64Array;
  weight: Float64Array;
}

/**
 * Minimises the weighted log loss plus sum(stiffness (coefficient - prior)^2) / 2, by Newton's method. The penalty keeps
 * the answer unique and finite, and makes it the prior where the data says nothing.
 */
export function fitLogistic(data: Observations, prior: readonly number[], stiffness: readonly number[]): number[] {
  let coefficients = [...prior];
  let here = measure(data, coefficients, prior, stiffness);
  for (let step = 0; step < MOST_STEPS; step++) {
    const change = solve(new Matrix(here.curvature), Matrix.columnVector(here.descent)).to1DArray();
    if (change.every((value) => Math.abs(value) < SETTLED)) return coefficients.map((value, at) => value + change[at]);
    // Far from the answer a full step can overshoot.
    for (let length = 1; ; length /= 2) {
      const tried = coefficients.map((value, at) => value + length * change[at]);
      const there = measure(data, tried, prior, stiffness);
      if (there.loss <= here.loss) {
        [coefficients, here] = [tried, there];
        break;
      }
      if (length < 1e-6) return coefficients;
    }
  }
  return coefficients;
}

function measure(
  { count, values, offset, share, weight }: Observations,
  coefficients: readonly number[],
  prior: readonly number[],
  stiffness: readonly number[],
): { loss: number; descent: Float64Array; curvature: Float64Array[] } {
  const size = coefficients.length;
  const slopes = Float64Array.from(coefficients);
  const descent = new Float64Array(size);
  const curvature = coefficients.map(() => new Float64Array(size));
  let loss = 0;
  for (let row = 0, first = 0; row < count; row++, first += size) {
    let logOdds = offset[row];
    for (let at = 0; at < size; at++) logOdds += slopes[at] * values[first + at];
    const small = Math.exp(-Math.abs(logOdds));
    const probability = (logOdds > 0 ? 1 : small) / (1 + small);
    loss += weight[row] * (Math.log(1 + small) + Math.max(logOdds, 0) - share[row] * logOdds);
    const residual = weight[row] * (share[row] - probability);
    const spread = weight[row] * probability * (1 - probability);
    for (let at = 0; at < size; at++) {
      const value = values[first + at];
      if (value === 0) continue;
      const line = curvature[at];
      const scaled = spread * value;
      descent[at] += residual * value;
      for (let other = 0; other <= at; other++) line[other] += scaled * values[first + other];
    }
  }
  for (let at = 0; at < size; at++) {
    loss += (stiffness[at] * (slopes[at] - prior[at]) ** 2) / 2;
    descent[at] -= stiffness[at] * (slopes[at] - prior[at]);
    curvature[at][at] += stiffness[at];
    for (let other = 0; other < at; other++) curvature[other][at] = curvature[at][other];
  }
  return { loss, descent, curvature };
}
