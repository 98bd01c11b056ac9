import { mean, sum } from "../math/statistics.js";

/**
 * The paper's coefficients G(n, i) of a linear estimator, for a window given by its distances, oldest first: the
 * estimate is their product with the window's levels. LS is centred, and is AVG where distance has no spread.
 */
export function filterWeights(estimator: "avg" | "ls", distancesM: ArrayLike<number>): Float64Array {
  const logs = Float64Array.from(distancesM, (distanceM) => Math.log10(Math.max(1, distanceM)));
  const centre = mean(logs);
  const centred = logs.map((value) => value - centre);
  const spread = sum(centred.map((value) => value * value));
  const lever = estimator === "ls" && spread > 1e-24 ? centred[logs.length - 1] / spread : 0;
  return centred.map((value) => 1 / logs.length + lever * value);
}
