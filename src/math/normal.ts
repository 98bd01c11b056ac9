import erfc from "@stdlib/math-base-special-erfc";
import erfcinv from "@stdlib/math-base-special-erfcinv";

const DENSITY_AT_ZERO = 1 / Math.sqrt(2 * Math.PI);

export function normalDensity(x: number): number {
  return DENSITY_AT_ZERO * Math.exp(-0.5 * x * x);
}

/** Pr[Z <= x], with full relative accuracy in the lower tail. For the upper tail, use `normalCdf(-x)`. */
export function normalCdf(x: number): number {
  return 0.5 * erfc(-x * Math.SQRT1_2);
}

/** Pr[lower < Z <= upper], taken on the side of zero where the difference does not cancel. */
export function normalInterval(lower: number, upper: number): number {
  if (!(lower < upper)) return 0;
  return lower > 0 ? normalCdf(-lower) - normalCdf(-upper) : normalCdf(upper) - normalCdf(lower);
}

/** The inverse of `normalCdf`; infinite at 0 and 1. */
export function normalQuantile(probability: number): number {
  return -Math.SQRT2 * erfcinv(2 * probability);
}

/** Four coefficients for each step of a cubic that matches a function's value and slope at both ends of the step. */
function hermiteTable(from: number, step: number, steps: number, at: (x: number) => [number, number]): Float64Array {
  const table = new Float64Array(4 * steps);
  let [value, slope] = at(from);
  for (let index = 0; index < steps; index++) {
    const [nextValue, nextSlope] = at(from + (index + 1) * step);
    const rise = nextValue - value;
    table[4 * index] = value;
    table[4 * index + 1] = slope * step;
    table[4 * index + 2] = 3 * rise - (2 * slope + nextSlope) * step;
    table[4 * index + 3] = (slope + nextSlope) * step - 2 * rise;
    [value, slope] = [nextValue, nextSlope];
  }
  return table;
}

function readTable(table: Float64Array, position: number): number {
  const index = position | 0;
  const t = position - index;
  const at = 4 * index;
  return table[at] + t * (table[at + 1] + t * (table[at + 2] + t * table[at + 3]));
}

const CDF_REACH = 8;
const CDF_STEPS_PER_UNIT = 32;
const CDF_TABLE = hermiteTable(-CDF_REACH, 1 / CDF_STEPS_PER_UNIT, 2 * CDF_REACH * CDF_STEPS_PER_UNIT + 1, (x) => [
  normalCdf(x),
  normalDensity(x),
]);

/** `normalCdf` from a table, for hot loops: within 2e-9, and exactly 0 or 1 beyond 8 deviations. */
export function fastNormalCdf(x: number): number {
  if (x <= -CDF_REACH) return 0;
  if (x >= CDF_REACH) return 1;
  return readTable(CDF_TABLE, (x + CDF_REACH) * CDF_STEPS_PER_UNIT);
}

const CENTRE_STEPS = 512;
const CENTRE_EDGE = 1 / 32;
const CENTRE_TABLE = hermiteTable(CENTRE_EDGE, 1 / CENTRE_STEPS, CENTRE_STEPS * (1 - 2 * CENTRE_EDGE) + 1, (p) => {
  const x = normalQuantile(p);
  return [x, 1 / normalDensity(x)];
});

// In the tails the quantile is nearly linear in r = sqrt(-2 ln p).
const TAIL_FROM = 2.5;
const TAIL_TO = 9;
const TAIL_STEPS_PER_UNIT = 16;
const TAIL_TABLE = hermiteTable(
  TAIL_FROM,
  1 / TAIL_STEPS_PER_UNIT,
  (TAIL_TO - TAIL_FROM) * TAIL_STEPS_PER_UNIT,
  (r) => {
    const p = Math.exp(-0.5 * r * r);
    const x = normalQuantile(p);
    return [x, (-r * p) / normalDensity(x)];
  },
);

function lowerTailQuantile(probability: number): number {
  const r = Math.sqrt(-2 * Math.log(probability));
  return r < TAIL_TO ? readTable(TAIL_TABLE, (r - TAIL_FROM) * TAIL_STEPS_PER_UNIT) : normalQuantile(probability);
}

/** `normalQuantile` from tables, for hot loops: within 1e-7. */
export function fastNormalQuantile(probability: number): number {
  if (probability < CENTRE_EDGE) return lowerTailQuantile(probability);
  if (probability > 1 - CENTRE_EDGE) return -lowerTailQuantile(1 - probability);
  return readTable(CENTRE_TABLE, (probability - CENTRE_EDGE) * CENTRE_STEPS);
}
