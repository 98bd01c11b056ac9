import { mean, sum } from "../../math/statistics.js";
import { type Measure, peakOf } from "../profile.js";
import { candidatesAround, roundMargin, type Search } from "./passes.js";

const SWEEPS = 400;

/**
 * Small last moves that bring a schedule onto its limit. Raising one margin mostly puts a handover off to the next
 * sample, so margins must move together, which a pass does only slowly. Here the probabilities are taken as linear in
 * the margins, and all moves are solved for at once (Hildreth's method for a quadratic programme).
 */
export class Correction {
  /** For each sample: the margins that its limited probability depends on, and its slope in each. */
  private readonly rows: { margins: number[]; slopes: number[] }[];
  /** The slope of the other measure's sum in each margin. */
  private readonly gains: Float64Array;

  constructor(
    private readonly search: Search,
    measure: Measure,
    private readonly marginsDb: Float64Array,
  ) {
    const { forecast, horizon } = search;
    this.rows = Array.from(marginsDb, () => ({ margins: [], slopes: [] }));
    forecast.load(marginsDb);
    this.gains = marginsDb.map((marginDb, sample) => {
      const [a, b, c] = candidatesAround(search, marginDb, false);
      const [low, middle, high] = forecast.respond(sample, [a, b, c], horizon);
      forecast.commit(sample, marginDb);
      // The slope of the parabola through the three candidates.
      const first = (2 * marginDb - b - c) / ((a - b) * (a - c));
      const third = (2 * marginDb - a - b) / ((c - a) * (c - b));
      const slopesOf = (key: Measure): Float64Array =>
        middle[key].map((value, step) => first * (low[key][step] - value) + third * (high[key][step] - value));
      for (const [step, slope] of slopesOf(measure).entries()) {
        this.rows[sample + step].margins.push(sample);
        this.rows[sample + step].slopes.push(slope);
      }
      return sum(slopesOf(measure === "outage" ? "handover" : "outage"));
    });
  }

  /** Margins under which the limited probabilities, now `values`, are at most `targets`, and the other measure small. */
  reach(values: Float64Array, targets: Float64Array): Float64Array {
    return this.moved(this.solve(values, targets, this.gains));
  }

  /** Margins under which the highest of the limited probabilities is as low as small moves can make it. */
  lowerPeak(values: Float64Array): Float64Array {
    let movesDb: Float64Array = new Float64Array(values.length);
    let [met, missed] = [peakOf(values).value, 0.7 * peakOf(values).value];
    for (let round = 0; round < 8; round++) {
      const target = (met + missed) / 2;
      const trialDb = this.solve(values, new Float64Array(values.length).fill(target));
      const peak = peakOf(values.map((value, sample) => value + this.change(sample, trialDb))).value;
      if (peak < met) [met, movesDb] = [peak, trialDb];
      if (peak > 1.002 * target) missed = target;
    }
    return this.moved(movesDb);
  }

  private solve(values: Float64Array, targets: Float64Array, gains?: Float64Array): Float64Array {
    const { rows, marginsDb } = this;
    const { stepDb, maxMarginDb } = this.search;
    // A move is paid for by its square, at a rate that keeps it within the range where the slopes hold.
    const typical = mean(this.gains.map(Math.abs)) + 1e-12;
    const ease = this.gains.map((gain) => stepDb / (2 * (typical + Math.abs(gain))));
    const freeDb = ease.map((share, at) => -share * (gains?.[at] ?? 0));
    const clamp = (at: number): number =>
      Math.min(stepDb, maxMarginDb - marginsDb[at], Math.max(-stepDb, -marginsDb[at], freeDb[at]));
    const movesDb = freeDb.map((_, at) => clamp(at));
    const prices = new Float64Array(values.length);
    const stiffness = rows.map(({ margins, slopes }) => sum(slopes.map((slope, at) => slope ** 2 * ease[margins[at]])));
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      for (let sample = 0; sample < rows.length; sample++) {
        const excess = values[sample] + this.change(sample, movesDb) - targets[sample];
        const rise = stiffness[sample] > 0 ? Math.max(-prices[sample], excess / stiffness[sample]) : 0;
        if (rise === 0) continue;
        prices[sample] += rise;
        const { margins, slopes } = rows[sample];
        for (let at = 0; at < margins.length; at++) {
          freeDb[margins[at]] -= rise * slopes[at] * ease[margins[at]];
          movesDb[margins[at]] = clamp(margins[at]);
        }
      }
    }
    return movesDb;
  }

  private change(sample: number, movesDb: Float64Array): number {
    const { margins, slopes } = this.rows[sample];
    let total = 0;
    for (let at = 0; at < margins.length; at++) total += slopes[at] * movesDb[margins[at]];
    return total;
  }

  private moved(movesDb: Float64Array): Float64Array {
    return this.marginsDb.map((marginDb, at) => roundMargin(marginDb + movesDb[at]));
  }
}
