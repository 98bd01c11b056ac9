import type { Trace } from "./trace.js";

/** Traces that cover one stretch of time between them: a file given twice, cuts of one log, two phones in one car. */
export type Outing = {
  /** An index into the traces. */
  trace: number;
  /** Added to the trace's times, it gives the outing's clock. */
  offsetS: number;
}[];

/** This many readings in a row, each unlike the one before, do not recur by chance. */
const MATCHED_READINGS = 8;

/** Groups traces that repeat each other's readings, or whose dated times overlap. Empty traces are left out. */
export function findOutings(traces: readonly Trace[]): Outing[] {
  const outingOf = traces.map((_, trace): Outing => [{ trace, offsetS: 0 }]);
  const offsetOf = (trace: number): number => outingOf[trace].find((member) => member.trace === trace)?.offsetS ?? 0;
  /** Time t of `second` is time t + shiftS of `first`. */
  const join = (first: number, second: number, shiftS: number): void => {
    if (outingOf[first] === outingOf[second]) return;
    const moveS = offsetOf(first) + shiftS - offsetOf(second);
    for (const { trace, offsetS } of outingOf[second]) {
      outingOf[first].push({ trace, offsetS: offsetS + moveS });
      outingOf[trace] = outingOf[first];
    }
  };
  if (traces.length > 1) {
    joinByReadings(traces, join);
    joinByDate(traces, join);
  }
  return [...new Set(outingOf)].filter((outing) => outing.some(({ trace }) => traces[trace].timeS.length > 0));
}

type Join = (first: number, second: number, shiftS: number) => void;

function joinByDate(traces: readonly Trace[], join: Join): void {
  const dated = traces
    .flatMap(({ epochS, timeS }, trace) =>
      epochS === undefined || timeS.length === 0
        ? []
        : [{ trace, epochS, fromS: epochS + timeS[0], toS: epochS + timeS[timeS.length - 1] }],
    )
    .sort((one, other) => one.fromS - other.fromS);
  let latest = dated[0];
  for (const span of dated) {
    if (span.fromS < latest.toS) join(latest.trace, span.trace, span.epochS - latest.epochS);
    if (span.toS > latest.toS) latest = span;
  }
}

function joinByReadings(traces: readonly Trace[], join: Join): void {
  const seen = new Map<number, { trace: number; timeS: number }>();
  for (const [trace, { timeS }] of traces.entries()) {
    const { samples, hashes } = changedReadings(traces[trace]);
    const length = Math.min(MATCHED_READINGS, hashes.length);
    for (let first = 0; length > 0 && first + length <= hashes.length; first++) {
      const key = runKey(hashes, first, length);
      // A cut may begin amid repeats of the run's first reading, so the last one gives the time.
      const atS = timeS[samples[first + length - 1]];
      const earlier = seen.get(key);
      if (earlier) join(earlier.trace, trace, earlier.timeS - atS);
      // Whatever shares two runs' length with this trace meets one of these.
      else if (first % MATCHED_READINGS === 0) seen.set(key, { trace, timeS: atS });
    }
  }
}

/** A hash of the levels of each sample that differs from the one before. Names and order of cells play no part. */
function changedReadings({ rowStart, rowLevelDbm }: Trace): { samples: number[]; hashes: number[] } {
  const samples: number[] = [];
  const hashes: number[] = [];
  for (let sample = 0; sample + 1 < rowStart.length; sample++) {
    let hash = 0;
    for (let row = rowStart[sample]; row < rowStart[sample + 1]; row++) {
      hash = (hash + scramble(Math.round(rowLevelDbm[row] * 100))) | 0;
    }
    if (hash === hashes.at(-1)) continue;
    samples.push(sample);
    hashes.push(hash);
  }
  return { samples, hashes };
}

/** 52 bits, so that millions of runs do not collide. */
function runKey(hashes: readonly number[], first: number, length: number): number {
  let low = 1;
  let high = 2;
  for (let at = first; at < first + length; at++) {
    low = scramble(low ^ hashes[at]);
    high = scramble(high + hashes[at]);
  }
  return (high >>> 12) * 2 ** 32 + (low >>> 0);
}

/** MurmurHash3's finaliser. */
function scramble(value: number): number {
  const first = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}
