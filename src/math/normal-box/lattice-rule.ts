import { latticeCoordinate, latticeGenerator, latticePhase } from "../lattice.js";
import { fastNormalCdf, fastNormalQuantile, normalCdf, normalQuantile } from "../normal.js";
import type { RandomStream } from "../random.js";
import { mean, variance } from "../statistics.js";
import type { Condition } from "./separation.js";

export const SHIFTS = 12;
/** Student's t at 99.9% for 11 degrees. Stopping on a small estimate, and skewed errors, use up some of that. */
const STANDARD_ERRORS = 4.44;
/** Points are worked on side by side, so that the processor need not wait for one before it starts the next. */
const BLOCK = 64;
/** The table's relative error is below 1e-5 down to here. */
const TABLE_REACH = -6;

/** Randomised quasi-Monte Carlo over the stages of a separation: one lattice under several random shifts. */
export class LatticeRule {
  /** For each shift. */
  points = 0;
  probability = 0;
  error = Number.POSITIVE_INFINITY;
  /** A steep condition changes the integrand only in a thin layer. Shifts that all miss it would agree, and be wrong. */
  readonly leastPoints: number;
  private lastSpread = 0;
  private readonly sums = new Float64Array(SHIFTS);
  private readonly shifts: Int32Array;
  private readonly draws: Float64Array;
  private readonly phases = new Int32Array(BLOCK);
  private readonly weights = new Float64Array(BLOCK);
  /** The logarithm of the factor that undoes the tilt. */
  private readonly untilts = new Float64Array(BLOCK);
  private readonly lowers = new Float64Array(BLOCK);
  private readonly uppers = new Float64Array(BLOCK);

  constructor(
    private readonly stages: readonly Condition[][],
    random: RandomStream,
    private readonly useTables: boolean,
    private readonly tilt: readonly number[] = stages.map(() => 0),
  ) {
    const steepest = Math.max(...stages.flat().map(({ slopes }) => Math.hypot(...slopes)));
    this.leastPoints = Math.min(Math.max(128, 16 * steepest), 2 ** 13);
    this.shifts = new Int32Array(SHIFTS * stages.length).map(() => random.integer(2 ** 32));
    this.draws = new Float64Array(BLOCK * stages.length);
  }

  /** Doubles the points. */
  refine(): void {
    const { stages, sums, phases, weights, untilts } = this;
    const end = Math.max(BLOCK, 2 * this.points);
    for (; this.points < end; this.points += BLOCK) {
      for (let point = 0; point < BLOCK; point++) phases[point] = latticePhase(this.points + point);
      for (let shift = 0; shift < SHIFTS; shift++) {
        weights.fill(1);
        untilts.fill(0);
        for (let stage = 0; stage < stages.length; stage++) {
          if (stages[stage].length === 0) this.drawFreely(stage, this.shifts[shift * stages.length + stage]);
          else {
            this.findLimits(stage);
            this.drawWithinLimits(stage, this.shifts[shift * stages.length + stage]);
          }
        }
        for (let point = 0; point < BLOCK; point++) {
          const weight = weights[point];
          sums[shift] += untilts[point] === 0 || weight === 0 ? weight : Math.exp(Math.log(weight) + untilts[point]);
        }
      }
    }
    const total = mean(sums);
    this.probability = total / end;
    // Scaled first, as the square of a far tail would underflow.
    const spread = total > 0 ? Math.sqrt(variance(sums.map((value) => value / total)) / SHIFTS) : 0;
    const rounding =
      stages.length * (this.useTables ? Math.min(1e-7, 1e-5 * this.probability) : 1e-13 * this.probability);
    // Twice the points seldom do more than halve the error, so a greater fall is taken for luck.
    this.error = STANDARD_ERRORS * Math.max(spread, 0.55 * this.lastSpread) * this.probability + rounding;
    this.lastSpread = spread;
  }

  private findLimits(stage: number): void {
    const { draws, lowers, uppers } = this;
    const size = this.stages.length;
    const tilt = this.tilt[stage];
    lowers.fill(-Infinity);
    uppers.fill(Infinity);
    for (const { slopes, lower, upper } of this.stages[stage]) {
      for (let point = 0; point < BLOCK; point += 2) {
        const first = point * size;
        const second = first + size;
        let firstSum = tilt;
        let secondSum = tilt;
        for (let at = 0; at < stage; at++) {
          const slope = slopes[at];
          firstSum += slope * draws[first + at];
          secondSum += slope * draws[second + at];
        }
        if (lower - firstSum > lowers[point]) lowers[point] = lower - firstSum;
        if (upper - firstSum < uppers[point]) uppers[point] = upper - firstSum;
        if (lower - secondSum > lowers[point + 1]) lowers[point + 1] = lower - secondSum;
        if (upper - secondSum < uppers[point + 1]) uppers[point + 1] = upper - secondSum;
      }
    }
  }

  private drawFreely(stage: number, shift: number): void {
    const { draws, phases, useTables } = this;
    const size = this.stages.length;
    const generator = latticeGenerator(stage);
    for (let point = 0; point < BLOCK; point++) {
      const share = latticeCoordinate(phases[point], generator, shift);
      draws[point * size + stage] = useTables ? fastNormalQuantile(share) : normalQuantile(share);
    }
  }

  private drawWithinLimits(stage: number, shift: number): void {
    const { draws, phases, weights, untilts, lowers, uppers, useTables } = this;
    const size = this.stages.length;
    const generator = latticeGenerator(stage);
    const tilt = this.tilt[stage];
    for (let point = 0; point < BLOCK; point++) {
      // Mirrored into the lower tail, where the distribution function keeps its digits.
      const mirrored = lowers[point] > 0;
      const lower = mirrored ? -uppers[point] : lowers[point];
      const upper = mirrored ? -lowers[point] : uppers[point];
      const tabled = useTables && upper > TABLE_REACH;
      const below = tabled ? fastNormalCdf(lower) : normalCdf(lower);
      const mass = (tabled ? fastNormalCdf(upper) : normalCdf(upper)) - below;
      if (!(mass > 1e-305)) {
        weights[point] = 0;
        continue;
      }
      weights[point] *= mass;
      if (stage === size - 1) continue;
      const share = latticeCoordinate(phases[point], generator, shift);
      const rank = Math.min(below + mass * (mirrored ? 1 - share : share), 1 - 2 ** -53);
      const quantile = useTables ? fastNormalQuantile(rank) : normalQuantile(rank);
      const draw = tilt + (mirrored ? -quantile : quantile);
      draws[point * size + stage] = draw;
      untilts[point] += tilt * (0.5 * tilt - draw);
    }
  }
}
