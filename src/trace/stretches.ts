import { findOutings } from "./overlap.js";
import { sliceTrace } from "./slice.js";
import type { Trace } from "./trace.js";

/** The samples from `first` up to `end` of the trace with the index `trace`. */
export interface Piece {
  trace: number;
  first: number;
  end: number;
}

/** One span of time, with every piece that was recorded in it. `offsetS` puts a piece's times on the span's clock. */
export type Stretch = (Piece & { offsetS: number })[];

/** One stretch for each drive, where traces that overlap in time count as one. */
export function outingStretches(traces: readonly Trace[]): Stretch[] {
  return findOutings(traces).map((outing) =>
    outing.map(({ trace, offsetS }) => ({ trace, first: 0, end: traces[trace].timeS.length, offsetS })),
  );
}

export function pieceTraces(traces: readonly Trace[], pieces: readonly Piece[]): Trace[] {
  return pieces.map(({ trace, first, end }) => sliceTrace(traces[trace], first, end));
}

export function samplesIn(pieces: readonly Piece[]): number {
  return pieces.reduce((total, { first, end }) => total + end - first, 0);
}

/** Into `count` consecutive stretches with equally many moments. */
export function cut(traces: readonly Trace[], stretch: Stretch, count: number): Stretch[] {
  if (count <= 1) return [stretch];
  const momentsS = momentsOf(traces, stretch);
  const boundS = (index: number): number => {
    const moment = Math.round((index * momentsS.length) / count);
    // Midway between samples, so that rounding cannot part two copies of one.
    if (moment === 0) return Number.NEGATIVE_INFINITY;
    return moment === momentsS.length ? Number.POSITIVE_INFINITY : (momentsS[moment - 1] + momentsS[moment]) / 2;
  };
  return Array.from({ length: count }, (_, index) =>
    stretch
      .map((piece) => ({
        ...piece,
        first: firstFrom(traces[piece.trace].timeS, piece, boundS(index) - piece.offsetS),
        end: firstFrom(traces[piece.trace].timeS, piece, boundS(index + 1) - piece.offsetS),
      }))
      .filter(({ first, end }) => end > first),
  ).filter((pieces) => pieces.length > 0);
}

/** The distinct times of a stretch, to the millisecond, in order. */
export function momentsOf(traces: readonly Trace[], stretch: Stretch): Float64Array {
  const timesS = new Float64Array(samplesIn(stretch));
  let count = 0;
  for (const { trace, first, end, offsetS } of stretch) {
    for (let sample = first; sample < end; sample++) timesS[count++] = traces[trace].timeS[sample] + offsetS;
  }
  if (stretch.length === 1) return timesS;
  return timesS.sort().filter((timeS, at) => at === 0 || timeS - timesS[at - 1] > 5e-4);
}

function firstFrom(timeS: Float64Array, { first, end }: Piece, fromS: number): number {
  let [low, high] = [first, end];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (timeS[middle] < fromS) low = middle + 1;
    else high = middle;
  }
  return low;
}
