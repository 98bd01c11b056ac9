import type { RouteBelief } from "./belief.js";
import { Grid, gaussianWeights, gridSize, kernelRadius, OutageParts } from "./grid.js";

/** How fine a grid is, in deviations of the shadowing. */
export interface Resolution {
  reach: number;
  widestStep: number;
  /** The step is at most this many deviations of one sample's innovation... */
  stepInInnovations: number;
  /** ...unless that takes more nodes than this. */
  mostNodes: number;
}

/** The estimated shadowings of two cells as one Markov chain. Tables are indexed `node0 * grids[1].size + node1`. */
export class PairChain {
  readonly grids: readonly Grid[];
  readonly parts: readonly OutageParts[];
  readonly size: number;
  /** False where the chain is only near the belief: too few nodes, or a correlation between cells left out. */
  readonly faithful: boolean;
  /** Multiplications in one `expect`. */
  readonly work: number;
  private readonly cellCorrelation: number;
  private readonly common: Float64Array | undefined;
  private readonly halfway: Float64Array;

  constructor(
    private readonly belief: RouteBelief,
    { reach, widestStep, stepInInnovations, mostNodes }: Resolution,
  ) {
    const cells = [belief.cells[belief.slotCell[0]], belief.cells[belief.slotCell[1]]];
    const asked = cells.every(({ varianceDb2 }) => varianceDb2 > 0) ? belief.cellCorrelation : 0;
    // A shared innovation runs along the grid's diagonal only if both cells have the same memory and no filter.
    this.cellCorrelation = cells[0].correlation === cells[1].correlation && belief.noiseDb === 0 ? asked : 0;
    const ownShare = 1 - this.cellCorrelation;
    const sizes = cells.map(({ correlation, estimateSpreadDb }) => {
      const step = Math.min(widestStep, stepInInnovations * Math.sqrt(ownShare * (1 - correlation ** 2)));
      return estimateSpreadDb > 0 ? gridSize(reach, step) : 1;
    });
    this.faithful = this.cellCorrelation === asked && Math.max(...sizes) <= mostNodes;
    this.grids = sizes.map(
      (size, slot) => new Grid(Math.min(size, mostNodes), reach, cells[slot].correlation, ownShare),
    );
    this.parts = this.grids.map(({ size }) => new OutageParts(size));
    this.size = this.grids[0].size * this.grids[1].size;
    this.halfway = new Float64Array(this.size);
    if (this.cellCorrelation > 0) {
      const spread = this.grids[0].innovation * Math.sqrt(this.cellCorrelation);
      this.common = gaussianWeights(0, spread, -kernelRadius(spread), 2 * kernelRadius(spread) + 1);
    }
    this.work = this.size * (this.grids[0].band + this.grids[1].band + (this.common?.length ?? 0));
  }

  /** Fills `parts` with the outage probabilities that a decision at this sample faces. */
  readOutages(sample: number): void {
    for (let slot = 0; slot < 2; slot++) this.parts[slot].read(this.belief, 2 * sample + slot, this.grids[slot]);
  }

  /** target = E[source at the next sample | the nodes now]. */
  expect(source: Float64Array, target: Float64Array): void {
    const [rows, columns] = this.grids;
    const { halfway, common } = this;
    if (common) this.spreadAlongDiagonal(common, source, target);
    const mixed = common ? target : source;
    for (let row = 0; row < rows.size; row++) columns.expect(mixed, row * columns.size, halfway, row, rows.size);
    for (let column = 0; column < columns.size; column++) {
      rows.expect(halfway, column * rows.size, target, column, columns.size);
    }
  }

  /** The probability of each pair of nodes, at any sample. */
  stationary(): Float64Array {
    const [rows, columns] = this.grids;
    const { cellCorrelation } = this;
    const law = new Float64Array(this.size);
    for (let row = 0; row < rows.size; row++) {
      const centre = columns.middle + cellCorrelation * (row - rows.middle);
      const given = gaussianWeights(centre, columns.spread * Math.sqrt(1 - cellCorrelation ** 2), 0, columns.size);
      for (let column = 0; column < columns.size; column++) {
        law[row * columns.size + column] = rows.stationary[row] * given[column];
      }
    }
    return law;
  }

  private spreadAlongDiagonal(weights: Float64Array, source: Float64Array, target: Float64Array): void {
    const { size } = this.grids[0];
    const radius = (weights.length - 1) / 2;
    for (let row = 0; row < size; row++) {
      for (let column = 0; column < size; column++) {
        const back = Math.min(radius, row, column);
        const forth = Math.min(radius, size - 1 - row, size - 1 - column);
        let total = 0;
        let weight = 0;
        for (let shift = -back; shift <= forth; shift++) {
          total += weights[radius + shift] * source[(row + shift) * size + column + shift];
          weight += weights[radius + shift];
        }
        target[row * size + column] = total / weight;
      }
    }
  }
}
