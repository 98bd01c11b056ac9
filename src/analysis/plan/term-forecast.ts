import { latticeGenerator } from "../../math/lattice.js";
import { fastNormalCdf, fastNormalQuantile } from "../../math/normal.js";
import type { BoxRule } from "../approximations.js";
import { type Pair, precisionOf } from "../pair.js";
import { LEAVING, type Profile, sumIndex, WEAK } from "../profile.js";
import { type TermSettings, TermSums } from "../terms.js";
import type { Forecast } from "./forecast.js";

const POINTS = 16;

/** The probabilities under one of the paper's approximations. */
export class TermForecast implements Forecast {
  private readonly terms: TermSums;
  /** No term spans more samples than this. */
  private readonly reach: number;

  constructor(
    private readonly pair: Pair,
    settings: TermSettings,
  ) {
    this.terms = new TermSums(pair, settings, roughRule);
    this.reach = (settings.approximation === "b1" ? 2 : 1) * settings.dimensions;
  }

  load(marginsDb: Float64Array): Profile {
    this.terms.setMargins(marginsDb);
    return this.read(0, marginsDb.length);
  }

  respond(sample: number, candidatesDb: readonly number[], horizon: number): Profile[] {
    const end = Math.min(this.pair.sampleCount, sample + Math.min(horizon, this.reach));
    return candidatesDb.map((marginDb) => {
      this.terms.setMargin(sample, marginDb, end);
      return this.read(sample, end);
    });
  }

  commit(sample: number, marginDb: number): void {
    this.terms.setMargin(sample, marginDb, sample + 1);
  }

  private read(first: number, end: number): Profile {
    const { sums } = this.terms;
    const both = (part: number): Float64Array =>
      new Float64Array(end - first).map(
        (_, at) => sums[sumIndex(first + at, 0, part)] + sums[sumIndex(first + at, 1, part)],
      );
    return { handover: both(LEAVING), outage: both(WEAK) };
  }
}

/** A few fixed lattice points, in a fixed order of the variables: quick, and smooth in the limits, as a search needs. */
function roughRule(covariance: number[][]): BoxRule {
  const size = covariance.length;
  const factor = new Float64Array(size * size);
  const precisions = new Float64Array(size);
  for (let row = 0; row < size; row++) {
    for (let column = 0; column <= row; column++) {
      let rest = covariance[row][column];
      for (let at = 0; at < column; at++) rest -= factor[row * size + at] * factor[column * size + at];
      const pivot = factor[column * size + column];
      if (column < row) factor[row * size + column] = pivot > 0 ? rest / pivot : 0;
      else factor[row * size + row] = rest > 1e-12 * covariance[row][row] ? Math.sqrt(rest) : 0;
    }
    precisions[row] = precisionOf(factor[row * size + row]);
  }
  const draws = new Float64Array(size);
  const points = size > 1 ? POINTS : 1;
  return (lower, upper) => {
    let total = 0;
    for (let point = 0; point < points; point++) {
      let weight = 1;
      for (let row = 0; row < size && weight > 1e-12; row++) {
        let expected = 0;
        for (let at = 0; at < row; at++) expected += factor[row * size + at] * draws[at];
        const below = fastNormalCdf((lower[row] - expected) * precisions[row]);
        const mass = fastNormalCdf((upper[row] - expected) * precisions[row]) - below;
        weight *= mass;
        const share = (((point * latticeGenerator(row)) & (POINTS - 1)) + 0.5) / POINTS;
        if (row < size - 1) draws[row] = fastNormalQuantile(below + mass * share);
      }
      total += weight;
    }
    return total / points;
  };
}
