/**
 * A rank-1 lattice sequence in base 2: its first 2^k points are a good lattice for every k, so an integral can be
 * refined without losing the points already spent. The vector comes from scripts/search-lattice.mjs.
 */
const GENERATORS = Int32Array.of(
  1,
  6245743,
  7901485,
  7812303,
  296313,
  549483,
  1009117,
  12615145,
  8042663,
  677757,
  15775815,
  15461895,
  430499,
  6764631,
  15838679,
  348299,
  3270599,
  8295541,
  8949387,
  14340427,
  2231631,
  310745,
  3031975,
  15651871,
  12179191,
  11935797,
  15305241,
  6269369,
  8083853,
  7525765,
  4287031,
  4882745,
  1824735,
  6101209,
  9360141,
  10294839,
  9849227,
  10200567,
  11129059,
  3542477,
  15803823,
  10849713,
  4663607,
  258523,
  15824517,
  16507371,
  271955,
  4390125,
);

/** Dimensions beyond the table matter little, and get arbitrary odd numbers. */
export function latticeGenerator(dimension: number): number {
  if (dimension < GENERATORS.length) return GENERATORS[dimension];
  const bits = Math.imul(dimension, 0x9e3779b1);
  return (Math.imul(bits ^ (bits >>> 15), 0x85ebca6b) >>> 8) | 1;
}

/** A point's index with its 32 bits reversed, which is its first coordinate in units of 2^-32. */
export function latticePhase(index: number): number {
  let bits = ((index >>> 1) & 0x55555555) | ((index & 0x55555555) << 1);
  bits = ((bits >>> 2) & 0x33333333) | ((bits & 0x33333333) << 2);
  bits = ((bits >>> 4) & 0x0f0f0f0f) | ((bits & 0x0f0f0f0f) << 4);
  bits = ((bits >>> 8) & 0x00ff00ff) | ((bits & 0x00ff00ff) << 8);
  return (bits >>> 16) | (bits << 16);
}

/**
 * One coordinate, in (0, 1). A random 32-bit `shift` makes it uniform, and folding it like a tent lets a smooth
 * integrand converge as a periodic one would.
 */
export function latticeCoordinate(phase: number, generator: number, shift: number): number {
  return Math.abs(((Math.imul(phase, generator) + shift) | 0) + 0.5) * 2 ** -31;
}
