import { sum } from "../math/statistics.js";
import type { Drive } from "../trace/drive.js";
import { type HandoverEvent, handoverEvents, type Player, servingCells } from "./handovers.js";
import { score, Tally } from "./score.js";
import type { Scoring } from "./settings.js";

const BLOCKS_WANTED = 20;
/** Shadowing and a policy's state carry over some seconds, so shorter blocks would not be independent. */
const LEAST_BLOCK_S = 30;
const LEAST_BLOCK_SAMPLES = 15;

export interface Replay {
  tally: Tally;
  /** The cost of each time block. Every player has the same blocks, so they pair. */
  blockCosts: number[];
  /** By drive. */
  lanes: { serving: Int32Array; events: HandoverEvent[] }[];
}

/** Plays logged drives, each from its own start. */
export function replay(drives: readonly Drive[], player: Player, scoring: Scoring): Replay {
  const result: Replay = { tally: new Tally(), blockCosts: [], lanes: [] };
  const totalSamples = sum(drives.map(({ sampleCount }) => sampleCount));
  for (const drive of drives) {
    const handovers = player.play(drive);
    const outageAt = new Float64Array(drive.sampleCount);
    result.tally.add(score(drive, handovers, scoring, new Tally(), outageAt));
    result.lanes.push({ serving: servingCells(drive, handovers), events: handoverEvents(drive, handovers) });

    const costs = new Array<number>(blockCount(drive, totalSamples)).fill(0);
    const blockOf = (sample: number): number => Math.floor((sample * costs.length) / drive.sampleCount);
    for (let sample = 0; sample < drive.sampleCount; sample++)
      costs[blockOf(sample)] += (1 - scoring.weight) * outageAt[sample];
    for (let index = 0; index < handovers.count; index++) costs[blockOf(handovers.sample[index])] += scoring.weight;
    result.blockCosts.push(...costs);
  }
  return result;
}

function blockCount({ sampleCount, trace }: Drive, totalSamples: number): number {
  const durationS = trace.timeS[sampleCount - 1] - trace.timeS[0];
  const share = Math.round((BLOCKS_WANTED * sampleCount) / totalSamples);
  return Math.max(1, Math.floor(Math.min(share, durationS / LEAST_BLOCK_S, sampleCount / LEAST_BLOCK_SAMPLES)) || 1);
}
