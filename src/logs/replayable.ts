import { InputError } from "../input/error.js";
import type { Trace } from "../trace/trace.js";
import type { Log } from "./log.js";

/** Why no policy can be run on a log, or undefined if one can. */
export function whyNotReplayable(log: Log): string | undefined {
  if (log.traces.some(listsNeighbours)) return undefined;
  if (log.unnamedLevels > 0) {
    return (
      "it gives a neighbour's level but not that neighbour's identity, so no policy can tell which cell to hand over to. " +
      "Export it again with each neighbour's PCI or cell id, or name that column with --column neighbourPci=NAME."
    );
  }
  return (
    "it has no neighbour measurements, so no policy has a cell to hand over to. Record or export it again with " +
    "neighbours, or name their columns with --column neighbourLevel=NAME --column neighbourPci=NAME."
  );
}

export function requireReplayable(log: Log): void {
  const reason = whyNotReplayable(log);
  if (reason) throw new InputError(`This log can be inspected but not replayed: ${reason}`, { source: log.name });
}

function listsNeighbours({ serving, rowStart, rowCell }: Trace): boolean {
  return serving.some((cell, sample) => {
    const listed = rowStart[sample + 1] - rowStart[sample];
    return listed > 1 || (listed === 1 && cell >= 0 && rowCell[rowStart[sample]] !== cell);
  });
}
