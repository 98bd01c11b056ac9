import type { Trace } from "./trace.js";

/** A short mark of a drive's levels (FNV-1a, at 0.01 dB), the same under any file name or format. */
export function traceFingerprint({ rowLevelDbm }: Trace): string {
  let hash = 0x811c9dc5;
  for (const levelDbm of rowLevelDbm) hash = Math.imul(hash ^ Math.round(levelDbm * 100), 0x01000193);
  return `${rowLevelDbm.length}-${(hash >>> 0).toString(16)}`;
}
