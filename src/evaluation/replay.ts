import { sum } from "../math/statistics.js";
import type { Drive } from "../trace/drive.js";
import { traceFingerprint } from "../trace/fingerprint.js";
import { type HandoverEvent, handoverEvents, type Player, servingCells } from "./handovers.js";
import { score, Tally } from "./score.js";
import type { Scoring } from "./settings.js";

/** Fewer time blocks give an interval that means little. */
export const LEAST_BLOCKS = 4;
export const BLOCKS_WANTED = 20;
/** Shadowing and a policy's state carry over some seconds, so shorter blocks would not be independent. */
export const LEAST_BLOCK_S = 30;
export const LEAST_BLOCK_SAMPLES = 15;

export interface Replay {
  tally: Tally;
  /** The cost of each time block. Every player has the same blocks, so they pair. */
  blockCosts: number[];
  /** By drive. */
  lanes: { serving: Int32Array; events: HandoverEvent[] }[];
}

/** Plays logged drives, each from its own start. */
export function replay(drives: readonly Drive[], player: Player, scoring: Scoring): Replay {
  const result: Omit<Replay, "blockCosts"> = { tally: new Tally(), lanes: [] };
  const totalSamples = sum(drives.map(({ sampleCount }) => sampleCount));
  // A drive that is given twice is no further evidence, so its copies share their blocks.
  const blocksOf = new Map<string, number[]>();
  for (const drive of drives) {
    const handovers = player.play(drive);
    const outageAt = new Float64Array(drive.sampleCount);
    result.tally.add(score(drive, handovers, scoring, new Tally(), outageAt));
    result.lanes.push({ serving: servingCells(drive, handovers), events: handoverEvents(drive, handovers) });

    const fingerprint = traceFingerprint(drive.trace);
    const costs = blocksOf.get(fingerprint) ?? new Array<number>(blockCount(drive, totalSamples)).fill(0);
    blocksOf.set(fingerprint, costs);
    const blockOf = (sample: number): number => Math.floor((sample * costs.length) / drive.sampleCount);
    for (let sample = 0; sample < drive.sampleCount; sample++)
      costs[blockOf(sample)] += (1 - scoring.weight) * outageAt[sample];
    for (let index = 0; index < handovers.count; index++) costs[blockOf(handovers.sample[index])] += scoring.weight;
  }
  return { ...result, blockCosts: [...blocksOf.values()].flat() };
}

function blockCount({ sampleCount, trace }: Drive, totalSamples: number): number {
  const durationS = trace.timeS[sampleCount - 1] - trace.timeS[0];
  const share = Math.round((BLOCKS_WANTED * sampleCount) / totalSamples);
  return Math.max(1, Math.floor(Math.min(share, durationS / LEAST_BLOCK_S, sampleCount / LEAST_BLOCK_SAMPLES)) || 1);
}
