/** A value with its 95% confidence interval. */
export interface Interval {
  mean: number;
  low: number;
  high: number;
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let index = 0; index < values.length; index++) total += values[index];
  return total;
}

export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

/** With n - 1 degrees of freedom. */
export function variance(values: ArrayLike<number>): number {
  const centre = mean(values);
  return sum(Float64Array.from(values, (value) => (value - centre) ** 2)) / (values.length - 1);
}

/** Linear between order statistics; NaN for no values. */
export function quantile(values: ArrayLike<number>, share: number): number {
  const sorted = Float64Array.from(values).sort();
  const rank = share * (sorted.length - 1);
  const below = sorted[Math.floor(rank)];
  return below + (sorted[Math.ceil(rank)] - below) * (rank - Math.floor(rank));
}

/** Student's t quantile at the level of a normal quantile (Abramowitz and Stegun 26.7.5). From 3 degrees up. */
export function studentFromNormal(z: number, degrees: number): number {
  const square = z * z;
  const first = (square + 1) / 4;
  const second = ((5 * square + 16) * square + 3) / 96;
  const third = (((3 * square + 19) * square + 17) * square - 15) / 384;
  const fourth = ((((79 * square + 776) * square + 1482) * square - 1920) * square - 945) / 92160;
  return z * (1 + (first + (second + (third + fourth / degrees) / degrees) / degrees) / degrees);
}

/** The two-sided 95% point of Student's t. */
export function student95(degrees: number): number {
  if (degrees < 1) return Number.POSITIVE_INFINITY;
  if (degrees < 2) return Math.tan(0.475 * Math.PI);
  if (degrees < 3) return 0.95 * Math.sqrt(2 / (1 - 0.95 ** 2));
  return studentFromNormal(1.959963984540054, degrees);
}

/** The interval of a mean of `count` independent values; endless for fewer than two. */
export function meanInterval(centre: number, sampleVariance: number, count: number): Interval {
  const half =
    count < 2 ? Number.POSITIVE_INFINITY : student95(count - 1) * Math.sqrt(Math.max(0, sampleVariance) / count);
  return { mean: centre, low: centre - half, high: centre + half };
}

/** The interval of the total of independent parts, such as drives or time blocks. */
export function totalInterval(parts: ArrayLike<number>): Interval {
  return meanInterval(sum(parts), variance(parts) * parts.length ** 2, parts.length);
}
