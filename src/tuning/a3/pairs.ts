import { costOf } from "../../evaluation/score.js";
import { normalQuantile } from "../../math/normal.js";
import { studentFromNormal, sum, variance } from "../../math/statistics.js";
import type { PairOffset } from "../../policies/event-parameters.js";
import { driveSource } from "./counting.js";
import { minimisedWeight } from "./goal.js";
import type { Entry } from "./ledger.js";
import { LEGAL } from "./legal.js";
import { A3Replay, FilteredLevels } from "./replay.js";
import type { Search } from "./search.js";
import type { Setting } from "./setting.js";

/** A pair gets an offset of its own only with this many handovers, in this many parts of the data. */
export const LEAST_PAIR_HANDOVERS = 20;
export const LEAST_PAIR_PARTS = 4;
const MOST_PAIRS = 40;
const MOST_SWEEPS = 3;
/** In steps along the legal values. */
const STRIDES = [-8, -5, -3, -1, 1, 3, 5, 8];

type Pair = Pick<PairOffset, "from" | "to">;

/**
 * Adds cell offsets for single pairs, one at a time. With `proven`, a change is taken only where its gain stands out
 * from the differences between parts, at 5% for all the pairs together; otherwise any gain will do.
 */
export async function addPairOffsets(search: Search, start: Entry, proven: boolean): Promise<Entry> {
  const { ledger } = search;
  const pairs = busyPairs(search, start.setting);
  const accepts = (next: Entry, last: Entry): boolean =>
    search.loss(next) < search.loss(last) && (!proven || standsOut(search, next, last, pairs.length));
  let best = start;
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    const before = best;
    for (const pair of pairs) {
      const changes = changesOf(best.setting, pair).map((setting) => ledger.entry(setting));
      const next = await search.challenge(best, changes);
      if (accepts(next, best)) best = next;
    }
    if (best === before) break;
    const climbed = await search.climb(best);
    if (accepts(climbed, best)) best = climbed;
  }
  return best;
}

function changesOf(setting: Setting, { from, to }: Pair): Setting[] {
  const own = setting.pairOffsets.find((pair) => pair.from === from && pair.to === to);
  const others = setting.pairOffsets.filter((pair) => pair !== own);
  const at = LEGAL.cellOffsetDb.indexOf(own?.offsetDb ?? 0);
  return STRIDES.map((stride) => LEGAL.cellOffsetDb[at + stride])
    .filter((offsetDb) => offsetDb !== undefined)
    .map((offsetDb) => ({ ...setting, pairOffsets: offsetDb === 0 ? others : [...others, { from, to, offsetDb }] }));
}

/** A one-sided paired t test over the parts, with Bonferroni's correction. */
function standsOut({ ledger, goal, parts }: Search, next: Entry, last: Entry, tests: number): boolean {
  const costIn = (entry: Entry, part: number): number => costOf(ledger.total(entry, [part]), minimisedWeight(goal));
  const gains = parts.map((part) => costIn(last, part) - costIn(next, part));
  const needed = studentFromNormal(normalQuantile(1 - 0.05 / tests), parts.length - 1);
  return sum(gains) > needed * Math.sqrt(variance(gains) * parts.length);
}

/** The busiest first. */
function busyPairs({ ledger: { material }, parts }: Search, setting: Setting): Pair[] {
  const drivesOf = driveSource(material);
  const replay = new A3Replay(material.scoring.delaySamples);
  const filtered = new FilteredLevels();
  const seen = new Map<string, Pair & { handovers: number; parts: Set<number> }>();
  for (const part of parts) {
    for (const drive of drivesOf(part)) {
      const { count, toCell } = replay.play(drive, filtered.load(drive, setting.filterK), setting);
      for (let index = 0; index < count; index++) {
        const from = drive.trace.cells[index === 0 ? drive.startCell : toCell[index - 1]].id;
        const to = drive.trace.cells[toCell[index]].id;
        const key = JSON.stringify([from, to]);
        const pair = seen.get(key) ?? { from, to, handovers: 0, parts: new Set() };
        seen.set(key, pair);
        pair.handovers++;
        pair.parts.add(part);
      }
    }
  }
  return [...seen.values()]
    .filter((pair) => pair.handovers >= LEAST_PAIR_HANDOVERS && pair.parts.size >= LEAST_PAIR_PARTS)
    .sort((one, other) => other.handovers - one.handovers)
    .slice(0, MOST_PAIRS)
    .map(({ from, to }) => ({ from, to }));
}
