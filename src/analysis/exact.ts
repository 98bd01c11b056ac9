import { mean, sum, variance } from "../math/statistics.js";
import { ChainIntegrator, LEAST_POINTS } from "./chains.js";
import type { Pair } from "./pair.js";
import { LEAST_WEIGHT } from "./points.js";
import { type Measure, type PairProfile, type Profile, peakOf, profileFromSums, SUMS_PER_SAMPLE } from "./profile.js";

export interface ExactOptions {
  /** For every probability at every sample. */
  tolerance: number;
  /** A finer tolerance for the samples at which one measure may lie above a level. */
  watch?: { measure: Measure; above: number; tolerance: number; maxSteps: number };
  seed?: number;
  /** The integration is not refined if that would take it past this many steps. */
  maxSteps?: number;
  onProgress?: (done: number, total: number) => void;
}

export interface ExactProfile extends PairProfile {
  /** Of `handover` and `outage`. */
  errors: Profile;
  /** At each sample, the largest error of any of its probabilities. */
  error: Float64Array;
  /** Of the sums over the route. */
  totalErrors: Record<Measure, number>;
  converged: boolean;
}

const REPLICATES = 16;
/** Student's t at 99.6% for 15 degrees. */
const STANDARD_ERRORS = 3.4;
/** Bounds what the tables of the normal distribution add. */
const TABLE_ERROR = 1e-8;
const DEFAULT_MAX_STEPS = 2e9;

/** The paper's probabilities for any margins, by randomised quasi-Monte Carlo integration of all its terms. */
export function exactProfile(pair: Pair, marginsDb: ArrayLike<number>, options: ExactOptions): ExactProfile {
  const { tolerance, watch, seed = 1, maxSteps = DEFAULT_MAX_STEPS, onProgress } = options;
  const replicates = Array.from({ length: REPLICATES }, () => new Float64Array(SUMS_PER_SAMPLE * pair.sampleCount));
  const integrator = new ChainIntegrator(pair, marginsDb, replicates, seed);
  for (let points = 0, next = 2 * LEAST_POINTS; ; ) {
    const total = next * pair.sampleCount;
    integrator.integrate(points, next, (done) =>
      onProgress?.(points * pair.sampleCount + (next - points) * done, total),
    );
    points = next;
    // What every point could have missed, or lost by lot.
    const unseen = (4 * LEAST_WEIGHT) / (REPLICATES * points) + TABLE_ERROR;
    const profile = combine(
      replicates.map((sums) => normalised(pair, sums, points)),
      unseen,
    );
    const excess = peakOf(profile.error).value / tolerance;
    const watchedExcess = watch ? watchedError(profile, watch) / watch.tolerance : 0;
    const affords = (growth: number, steps = 0): boolean => growth * integrator.steps <= steps;
    const needs = (growth: number, above: number): boolean =>
      (excess > above && affords(growth, maxSteps)) || (watchedExcess > above && affords(growth, watch?.maxSteps));
    if (!needs(2, 1)) return { ...profile, converged: excess <= 1 };
    next = points * (needs(4, 5) ? 4 : 2);
  }
}

/** The two cells' probabilities are estimated apart. Scaling them to a sum of 1 removes the error that they share. */
function normalised(pair: Pair, sums: Float64Array, points: number): PairProfile {
  const profile = profileFromSums(
    pair,
    sums.map((value) => value / points),
  );
  const [first, second] = profile.serving;
  for (let sample = 0; sample < pair.sampleCount; sample++) {
    const total = first[sample] + second[sample];
    first[sample] /= total;
    second[sample] /= total;
  }
  return profile;
}

function watchedError(
  profile: Omit<ExactProfile, "converged">,
  { measure, above }: { measure: Measure; above: number },
): number {
  return peakOf(profile.errors[measure].map((error, at) => (profile[measure][at] + error > above ? error : 0))).value;
}

function combine(profiles: PairProfile[], unseen: number): Omit<ExactProfile, "converged"> {
  const error = new Float64Array(profiles[0].handover.length);
  const values = new Float64Array(profiles.length);
  const errorOf = (estimates: ArrayLike<number>): number =>
    STANDARD_ERRORS * Math.sqrt(variance(estimates) / estimates.length) + unseen;
  const average = (pick: (profile: PairProfile) => Float64Array, errors?: Float64Array): Float64Array => {
    const rows = profiles.map(pick);
    return error.map((_, sample) => {
      for (let at = 0; at < rows.length; at++) values[at] = rows[at][sample];
      const own = errorOf(values);
      if (errors) errors[sample] = own;
      error[sample] = Math.max(error[sample], own);
      return mean(values);
    });
  };
  const byCell = (key: "serving" | "handoverFrom" | "outageOn"): Float64Array[] =>
    [0, 1].map((cell) => average((profile) => profile[key][cell]));
  const totalError = (measure: Measure): number => errorOf(profiles.map((profile) => sum(profile[measure])));
  const errors = { handover: error.slice(), outage: error.slice() };
  return {
    handover: average(({ handover }) => handover, errors.handover),
    outage: average(({ outage }) => outage, errors.outage),
    serving: byCell("serving"),
    handoverFrom: byCell("handoverFrom"),
    outageOn: byCell("outageOn"),
    errors,
    error,
    totalErrors: { handover: totalError("handover"), outage: totalError("outage") },
  };
}
