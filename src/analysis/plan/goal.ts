import { type Measure, type Profile, peakOf } from "../profile.js";

/** What a search minimises: a sum of one cost for each sample. */
export interface Goal {
  cost(sample: number, handover: number, outage: number): number;
  /** Sees the probabilities before each pass. `progress` runs from 0 to 1 over a search. */
  adapt?(profile: Profile, progress: number): void;
}

/** Problem 3. */
export function weightedGoal(weight: number): Goal {
  return { cost: (_, handover, outage) => weight * handover + (1 - weight) * outage };
}

/**
 * Problems 1 and 2: the least of one measure while the other keeps a limit at every sample, by the augmented Lagrangian
 * method. Each sample has a price for the limited measure, which rises for as long as the limit is broken there.
 */
export class LimitGoal implements Goal {
  private readonly prices: Float64Array;
  private stiffness = 0;

  constructor(
    private readonly measure: Measure,
    private readonly limit: number,
    sampleCount: number,
  ) {
    this.prices = new Float64Array(sampleCount);
  }

  cost(sample: number, handover: number, outage: number): number {
    const limitsOutage = this.measure === "outage";
    const price = this.priceAt(sample, limitsOutage ? outage : handover);
    return (limitsOutage ? handover : outage) + (price ** 2 - this.prices[sample] ** 2) / (2 * this.stiffness);
  }

  adapt(profile: Profile, progress: number): void {
    if (progress > 0) this.prices.set(profile[this.measure].map((value, sample) => this.priceAt(sample, value)));
    // A soft limit lets neighbouring margins move together; a stiff one lands on it.
    this.stiffness = (3 * 20 ** progress) / this.limit;
  }

  private priceAt(sample: number, value: number): number {
    return Math.max(0, this.prices[sample] + this.stiffness * (value - this.limit));
  }
}

/** The lowest peak of one measure, through a sum of exponentials that grows ever steeper. */
export class PeakGoal implements Goal {
  private peak = 0;
  private softness = 1;

  constructor(private readonly measure: Measure) {}

  cost(_: number, handover: number, outage: number): number {
    const excess = ((this.measure === "outage" ? outage : handover) - this.peak) / this.softness;
    return excess < 30 ? Math.exp(excess) : Math.exp(30) * (excess - 29);
  }

  adapt(profile: Profile, progress: number): void {
    this.peak = peakOf(profile[this.measure]).value;
    this.softness = Math.max(this.peak, 1e-9) * 0.1 * 0.1 ** progress;
  }
}

export function totalCost(goal: Goal, { handover, outage }: Profile): number {
  return handover.reduce((total, value, sample) => total + goal.cost(sample, value, outage[sample]), 0);
}
