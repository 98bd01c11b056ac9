import { normalDensity, normalInterval } from "../normal.js";

/** A standard normal variable that is known to lie between two limits. */
export function truncatedMoments(lower: number, upper: number): { mean: number; variance: number } {
  const mass = normalInterval(lower, upper);
  if (mass < 1e-290 || upper - lower < 1e-6) return { mean: Math.min(Math.max(0, lower), upper), variance: 0 };
  const [atLower, atUpper] = [normalDensity(lower) / mass, normalDensity(upper) / mass];
  const mean = atLower - atUpper;
  const square = 1 + (atLower > 0 ? lower * atLower : 0) - (atUpper > 0 ? upper * atUpper : 0);
  return { mean, variance: Math.min(1, Math.max(0, square - mean * mean)) };
}
