import { sum } from "../../math/statistics.js";
import type { ExactProfile } from "../exact.js";
import { type Measure, type Profile, peakOf } from "../profile.js";

export interface Limit {
  measure: Measure;
  /** At every sample. */
  most: number;
}

/** The least of weight x handovers + (1 - weight) x outages. With a limit, the weight is all on the other measure. */
export interface Problem {
  weight: number;
  limit?: Limit;
}

/** Margins with their exact probabilities. */
export interface Schedule {
  marginsDb: Float64Array;
  profile: ExactProfile;
}

export function limitedProblem(measure: Measure, most: number): Problem {
  return { weight: measure === "outage" ? 1 : 0, limit: { measure, most } };
}

export function objectiveOf({ weight }: Problem, { handover, outage }: Profile): number {
  return weight * sum(handover) + (1 - weight) * sum(outage);
}

/** The highest that a measure can be, given its error. */
export function ceilingOf(profile: ExactProfile, measure: Measure): { sample: number; value: number } {
  return peakOf(profile[measure].map((value, sample) => Math.min(1, value + profile.errors[measure][sample])));
}

export function keepsLimit({ limit }: Problem, { profile }: Schedule): boolean {
  return !limit || ceilingOf(profile, limit.measure).value <= limit.most;
}
