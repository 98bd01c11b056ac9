import { type ExactOptions, exactProfile } from "../exact.js";
import type { Pair } from "../pair.js";
import { peakOf } from "../profile.js";
import type { Limit, Schedule } from "./problem.js";

export interface CheckerSettings {
  tolerance: number;
  seed: number;
  onStage?: (stage: string, done: number, total: number) => void;
}

const USUAL_TOLERANCE = 1e-3;
/** A limit is checked to this share of itself, as far as so many steps of integration allow. */
const LIMIT_PRECISION = 1 / 500;
const CHECK_STEPS = 1.6e7;
const MOST_STEPS = 4e8;

/** A coarser tolerance also makes the search and its checks quicker. */
export const effortFor = (tolerance: number): number => Math.min(2, USUAL_TOLERANCE / tolerance);

/** Evaluates margins exactly: precisely where a limit may bind, and only roughly elsewhere until the plan is chosen. */
export class Checker {
  constructor(
    private readonly pair: Pair,
    private readonly settings: CheckerSettings,
  ) {}

  /** `share` is of the usual work on the limit. */
  check(marginsDb: Float64Array, limit?: Limit, share = 1): Schedule {
    return this.evaluate(marginsDb, 3 * this.settings.tolerance, limit && this.watch(limit, share));
  }

  /** To the tolerance that was asked for. */
  finish(schedule: Schedule, limit?: Limit): Schedule {
    const { tolerance } = this.settings;
    if (peakOf(schedule.profile.error).value <= tolerance) return schedule;
    return this.evaluate(schedule.marginsDb, tolerance, limit && this.watch(limit, 1));
  }

  private watch({ measure, most }: Limit, share: number): ExactOptions["watch"] {
    const effort = effortFor(this.settings.tolerance);
    const maxSteps = share * effort * CHECK_STEPS * Math.max(1, this.pair.sampleCount / 100);
    return { measure, above: 0.9 * most, tolerance: (LIMIT_PRECISION * most) / effort, maxSteps };
  }

  private evaluate(marginsDb: Float64Array, tolerance: number, watch: ExactOptions["watch"]): Schedule {
    const { seed, onStage } = this.settings;
    const onProgress = (done: number, total: number): void => onStage?.("Checking exactly", done, total);
    return {
      marginsDb,
      profile: exactProfile(this.pair, marginsDb, { tolerance, watch, seed, maxSteps: MOST_STEPS, onProgress }),
    };
  }
}
