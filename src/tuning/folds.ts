import { type Interval, sum, totalInterval } from "../math/statistics.js";
import { cut, momentsOf, outingStretches, type Piece, type Stretch, samplesIn } from "../trace/stretches.js";
import type { Trace } from "../trace/trace.js";

export interface Fold {
  heldOut: Piece[];
  training: Piece[];
  /** `heldOut`, by span of time. */
  stretches: Stretch[];
}

/** Every sample is held out in exactly one fold. `moments` counts the samples, and copies of one only once. */
export type Split =
  | { by: "drives" | "time blocks"; folds: Fold[]; moments: number; reason?: undefined }
  | { by: undefined; folds: []; reason: string };

const DEFAULT_FOLDS = 5;
const LEAST_FOLD_SAMPLES = 20;
/** Whole drives are held out only where the others hold this share of the samples, so that something can be learned. */
const LEAST_TRAINING_SHARE = 0.1;

/**
 * Splits traces for cross-validation: into whole drives where there are several, else into consecutive time blocks.
 * Traces that overlap in time count as one drive, so that no moment is on both sides.
 */
export function splitFolds(traces: readonly Trace[], wantedFolds = DEFAULT_FOLDS): Split {
  const drives = outingStretches(traces);
  const sizes = drives.map((drive) => momentsOf(traces, drive).length);
  const total = sum(sizes);
  const count = Math.min(wantedFolds, Math.floor(total / LEAST_FOLD_SAMPLES));
  if (count < 2) {
    const reason = `tuning on one part and testing on another takes ${2 * LEAST_FOLD_SAMPLES} samples or more, and there are ${total}`;
    return { by: undefined, folds: [], reason };
  }
  const largest = sizes.reduce((most, size) => Math.max(most, size));
  if (total - largest >= Math.max(LEAST_FOLD_SAMPLES, LEAST_TRAINING_SHARE * total)) {
    return { by: "drives", folds: deal(drives, Math.min(count, drives.length)), moments: total };
  }
  const stretches = drives.flatMap((drive, index) => (sizes[index] === largest ? cut(traces, drive, count) : [drive]));
  return { by: "time blocks", folds: deal(stretches, Math.min(count, stretches.length)), moments: total };
}

/** The held-out stretches, cut into blocks of about `blockSamples` where they are longer than that. */
export function foldBlocks(
  traces: readonly Trace[],
  folds: readonly Fold[],
  blockSamples: number,
): { fold: number; pieces: Piece[] }[] {
  return folds.flatMap(({ stretches }, fold) =>
    stretches
      .flatMap((stretch) => cut(traces, stretch, Math.round(momentsOf(traces, stretch).length / blockSamples)))
      .map((pieces) => ({ fold, pieces })),
  );
}

/**
 * The 95% interval of a total over held-out blocks. Each block also helped to tune the other folds' policies, which
 * correlates their results. Where every two folds act on each other alike, that doubles the variance.
 */
export function crossValidatedInterval(blockValues: ArrayLike<number>): Interval {
  const { mean, high } = totalInterval(blockValues);
  return { mean, low: mean - Math.SQRT2 * (high - mean), high: mean + Math.SQRT2 * (high - mean) };
}

/** The longest first, each to the fold that has least so far. */
function deal(stretches: readonly Stretch[], count: number): Fold[] {
  const hands = Array.from({ length: count }, () => ({ samples: 0, indices: [] as number[] }));
  const sizes = stretches.map(samplesIn);
  for (const index of [...stretches.keys()].sort((one, other) => sizes[other] - sizes[one])) {
    const hand = hands.reduce((least, other) => (other.samples < least.samples ? other : least));
    hand.samples += sizes[index];
    hand.indices.push(index);
  }
  const dealt = hands
    .map(({ indices }) => indices.sort((one, other) => one - other))
    .sort((one, other) => one[0] - other[0])
    .map((indices) => indices.map((index) => stretches[index]));
  return dealt.map((own) => ({
    heldOut: own.flat(),
    training: dealt.filter((other) => other !== own).flat(2),
    stretches: own,
  }));
}
