import type { RouteBelief } from "./belief.js";

/** A kernel is cut off at this many deviations. */
const KERNEL_REACH = 3.8;
/** Below this deviation, in steps, a sampled Gaussian no longer has the right mean and variance. */
const LEAST_SAMPLED = 0.62;
/** The points of two-point Gauss quadrature, as shares of an interval from its centre. */
const GAUSS_POINT = 0.5 / Math.sqrt(3);

/** Weights on `band` nodes from `first` on, for a Gaussian whose centre and deviation are given in steps. */
export function gaussianWeights(centre: number, spread: number, first: number, band: number): Float64Array {
  const weights = new Float64Array(band);
  const nearest = Math.round(centre);
  const offset = centre - nearest;
  const square = Math.max(spread * spread + offset * offset, Math.abs(offset));
  const threePoint = [(square - offset) / 2, 1 - square, (square + offset) / 2];
  let total = 0;
  for (let index = 0; index < band; index++) {
    const node = first + index;
    weights[index] =
      spread < LEAST_SAMPLED ? (threePoint[node - nearest + 1] ?? 0) : Math.exp(-0.5 * ((node - centre) / spread) ** 2);
    total += weights[index];
  }
  for (let index = 0; index < band; index++) weights[index] /= total;
  return weights;
}

/** How many nodes to either side of its centre a kernel needs. */
export const kernelRadius = (spread: number): number => Math.max(1, Math.round(KERNEL_REACH * spread));

/** A Gauss-Markov process of unit variance as a Markov chain on evenly spaced nodes, the middle one at 0. */
export class Grid {
  readonly step: number;
  readonly middle: number;
  /** The stationary law's deviation, and that of one sample's innovation, in steps. */
  readonly spread: number;
  readonly innovation: number;
  readonly stationary: Float64Array;
  /** Node i goes to the `band` nodes from `first[i]` on, with the weights from `i * band` on. */
  readonly band: number;
  readonly first: Int32Array;
  readonly weights: Float64Array;

  /** `size` is odd. The kernel holds only `ownShare` of the innovation's variance. */
  constructor(
    readonly size: number,
    reach: number,
    correlation: number,
    ownShare = 1,
  ) {
    this.step = (2 * reach) / size;
    this.middle = (size - 1) / 2;
    // A node stands for a uniform interval, which brings 1/12 of a squared step of the variance.
    this.spread = Math.sqrt(Math.max(0, this.step ** -2 - 1 / 12));
    this.innovation = this.spread * Math.sqrt(1 - correlation ** 2);
    this.stationary = gaussianWeights(this.middle, this.spread, 0, size);
    const own = this.innovation * Math.sqrt(ownShare);
    const radius = kernelRadius(own);
    this.band = Math.min(size, 2 * radius + 1);
    this.first = new Int32Array(size);
    this.weights = new Float64Array(size * this.band);
    for (let node = 0; node < size; node++) {
      const centre = this.middle + correlation * (node - this.middle);
      this.first[node] = Math.max(0, Math.min(size - this.band, Math.round(centre) - radius));
      this.weights.set(gaussianWeights(centre, own, this.first[node], this.band), node * this.band);
    }
  }

  /** target[to + i x stride] = E[source[from + next node] | node i]. */
  expect(source: Float64Array, from: number, target: Float64Array, to: number, stride: number): void {
    const { size, band, first, weights } = this;
    for (let node = 0, weight = 0; node < size; node++) {
      let total = 0;
      for (let at = from + first[node], end = at + band; at < end; at++) total += weights[weight++] * source[at];
      target[to + node * stride] = total;
    }
  }
}

/** The odd number of nodes that cover `reach` deviations to either side, at most `step` apart. */
export const gridSize = (reach: number, step: number): number => 2 * Math.ceil(reach / step - 0.5) + 1;

/**
 * One cell's outage probability over a grid. The node in which it passes one half is cut in two there, since without
 * noise or delay it is a step, and a step inside a node would make the whole induction only first-order accurate.
 */
export class OutageParts {
  count = 0;
  readonly node: Int32Array;
  /** Of its node. */
  readonly share: Float64Array;
  readonly outage: Float64Array;

  constructor(size: number) {
    this.node = new Int32Array(size + 1);
    this.share = new Float64Array(size + 1);
    this.outage = new Float64Array(size + 1);
  }

  /** `at` is `sample * width + slot`. */
  read(belief: RouteBelief, at: number, grid: Grid): void {
    const stepDb = grid.step * belief.cells[belief.slotCell[at]].estimateSpreadDb;
    const cut = belief.evenShadowingDb(at) / stepDb + grid.middle;
    let count = 0;
    for (let node = 0, from = -0.5; node < grid.size; count++) {
      const to = cut > from && cut < node + 0.5 ? cut : node + 0.5;
      const centreDb = (0.5 * (from + to) - grid.middle) * stepDb;
      const asideDb = GAUSS_POINT * (to - from) * stepDb;
      this.node[count] = node;
      this.share[count] = to - from;
      this.outage[count] = 0.5 * (belief.outage(at, 0, centreDb - asideDb) + belief.outage(at, 0, centreDb + asideDb));
      if (to === node + 0.5) node++;
      from = to;
    }
    this.count = count;
  }
}
