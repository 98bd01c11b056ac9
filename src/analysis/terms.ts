import { TIE_DB } from "../policies/policy.js";
import { type Approximation, type BoxMethod, type BoxRule, partsOf, preparePart } from "./approximations.js";
import { PairMoments, type Variable } from "./moments.js";
import type { Pair } from "./pair.js";
import { LEAVING, SERVING, SUMS_PER_SAMPLE, sumIndex, WEAK } from "./profile.js";

export interface TermSettings {
  approximation: Approximation;
  /** The paper's k: the most variables in one term. */
  dimensions: number;
  /** The paper's m: the most variables that are integrated together. */
  groupSize: number;
}

/** The paper's events N, L and M of y, and a level at or below the threshold. */
interface Event extends Variable {
  range: "above" | "below" | "within" | "weak";
}

/** One part of an approximation, which all the terms that contain it share. */
interface Factor {
  events: Event[];
  means: number[];
  rule: BoxRule;
  value: number;
}

/** A sum over the last sample at which y was beyond the margin. */
interface Series {
  at: number;
  terms: Factor[][];
  /** y was within the margin for as far back as a term reaches. */
  rest: Factor[];
  /** The last sample before that; negative for the start. */
  before: number;
  cell: number;
}

const sideOf = (cell: number): Event["range"] => (cell === 0 ? "above" : "below");

/** The paper's sums of terms under one of its approximations. A changed margin redoes only the factors that have it. */
export class TermSums {
  /** Laid out by `sumIndex`. */
  readonly sums: Float64Array;
  private readonly marginsDb: Float64Array;
  private readonly moments: PairMoments;
  private readonly factors = new Map<string, Factor>();
  private readonly factorsAt: Factor[][];
  private readonly seriesAt: Series[][];
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;

  constructor(
    private readonly pair: Pair,
    private readonly settings: TermSettings,
    private readonly exact: BoxMethod,
  ) {
    const { sampleCount, delaySamples } = pair;
    this.sums = new Float64Array(SUMS_PER_SAMPLE * sampleCount);
    this.marginsDb = new Float64Array(sampleCount);
    this.lower = new Float64Array(settings.dimensions);
    this.upper = new Float64Array(settings.dimensions);
    this.moments = new PairMoments(pair, settings.dimensions);
    this.factorsAt = Array.from({ length: sampleCount }, () => []);
    this.seriesAt = Array.from({ length: sampleCount }, (_, sample) =>
      [0, 1].flatMap((cell) => [
        this.series(sumIndex(sample, cell, SERVING), cell, sample, []),
        this.series(sumIndex(sample, cell, LEAVING), cell, sample - 1, [{ sample, range: sideOf(1 - cell) }]),
        ...(sample + delaySamples < sampleCount
          ? [this.series(sumIndex(sample, cell, WEAK), cell, sample, [{ sample, cell, range: "weak" }])]
          : []),
      ]),
    );
  }

  setMargins(marginsDb: ArrayLike<number>): void {
    this.marginsDb.set(marginsDb);
    for (const factor of this.factors.values()) this.evaluate(factor);
    for (let sample = 0; sample < this.pair.sampleCount; sample++) this.addUp(sample);
  }

  /** Brings the sums up to date from `sample` up to `end`. */
  setMargin(sample: number, marginDb: number, end: number): void {
    if (this.marginsDb[sample] !== marginDb) {
      this.marginsDb[sample] = marginDb;
      for (const factor of this.factorsAt[sample]) this.evaluate(factor);
    }
    for (let later = sample; later < end; later++) this.addUp(later);
  }

  /** Being on `cell` after the sample `last`, together with the `extra` event. */
  private series(at: number, cell: number, last: number, extra: Event[]): Series {
    const terms: Factor[][] = [];
    let tail = extra;
    let entry = last;
    for (; entry >= 0 && entry > last - (this.settings.dimensions - 1); entry--) {
      terms.push(this.product([{ sample: entry, range: sideOf(cell) }, ...tail]));
      tail = [{ sample: entry, range: "within" }, ...tail];
    }
    return { at, terms, rest: this.product(tail), before: entry, cell };
  }

  private product(all: Event[]): Factor[] {
    return partsOf(this.settings.approximation, all.length, this.settings.groupSize).map((part) => {
      const events = all.slice(part.from, part.to);
      const [first, last] = [events[0], events[events.length - 1]];
      const key = [part.rule, part.root, events.length, first.sample, first.range, last.range, last.cell].join();
      let factor = this.factors.get(key);
      if (!factor) {
        const rule = preparePart(part, this.moments.covariance(events), this.exact);
        factor = { events, means: events.map((event) => this.moments.mean(event)), rule, value: 0 };
        this.factors.set(key, factor);
        for (const { sample, range } of events) if (range !== "weak") this.factorsAt[sample].push(factor);
      }
      return factor;
    });
  }

  private evaluate(factor: Factor): void {
    const { lower, upper } = this;
    const { events, means } = factor;
    for (let at = 0; at < events.length; at++) {
      const { sample, range } = events[at];
      const marginDb = range === "weak" ? 0 : this.marginsDb[sample] + TIE_DB;
      lower[at] = (range === "above" ? marginDb : range === "within" ? -marginDb : -Infinity) - means[at];
      upper[at] = (range === "above" ? Infinity : range === "within" ? marginDb : -marginDb) - means[at];
    }
    factor.value = factor.rule(lower, upper);
  }

  private addUp(sample: number): void {
    for (const series of this.seriesAt[sample]) {
      let total = this.shareOfRest(series) * productOf(series.rest);
      for (const term of series.terms) total += productOf(term);
      this.sums[series.at] = Math.min(1, total);
    }
  }

  /** The rest began on one cell or the other. A bound assumes the worst, and B1 treats that as one more group. */
  private shareOfRest({ before, cell }: Series): number {
    if (before < 0) return +(cell === this.pair.startCell);
    const { approximation } = this.settings;
    if (approximation !== "b1") return approximation === "lb2" ? 0 : 1;
    const [own, other] = [cell, 1 - cell].map((side) => this.sums[sumIndex(before, side, SERVING)]);
    return own > 0 ? own / (own + other) : 0;
  }
}

function productOf(factors: readonly Factor[]): number {
  let product = 1;
  for (const { value } of factors) product *= value;
  return product;
}
