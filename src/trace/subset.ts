import { sliceTrace } from "./slice.js";
import type { Trace } from "./trace.js";

const STRETCHES = 20;

export function sampleCountOf(traces: readonly Trace[]): number {
  return traces.reduce((count, { timeS }) => count + timeS.length, 0);
}

/** All samples, or `maxSamples` of them in stretches spread evenly over the drives. */
export function evenSubset(traces: readonly Trace[], maxSamples: number): readonly Trace[] {
  const total = sampleCountOf(traces);
  if (total <= maxSamples) return traces;
  const length = Math.floor(maxSamples / STRETCHES);
  const starts = Array.from({ length: STRETCHES }, (_, stretch) => Math.floor((stretch * total) / STRETCHES));
  let before = 0;
  return traces.flatMap((trace) => {
    const firsts = starts.map((start) => start - before);
    before += trace.timeS.length;
    return firsts
      .filter((first) => first < trace.timeS.length && first + length > 0)
      .map((first) => sliceTrace(trace, Math.max(0, first), first + length));
  });
}

/** For work on levels alone: a drive without positions is far smaller. */
export function withoutPlaces(trace: Trace): Trace {
  return { ...trace, latitudeDeg: undefined, longitudeDeg: undefined, xM: undefined, yM: undefined };
}
