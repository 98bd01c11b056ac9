import { type Goal, loss } from "./goal.js";
import type { Entry, Ledger } from "./ledger.js";
import type { Space } from "./space.js";

/** Each round of a race has this many times the parts of the last, and keeps one in this many settings. */
const ROUND_FACTOR = 4;
const LEAST_KEPT = 4;
const MOST_CLIMBS = 40;

/**
 * Looks for the best setting on some parts of a ledger's material. It reads no other part, and ranks only settings
 * that it has itself asked for, so what other searches put into the same ledger cannot leak into its result.
 */
export class Search {
  /** Ever more of the parts; the last round has all. */
  private readonly rounds: number[][] = [];

  /** The first round of a race takes about `firstRoundSamples`, from the front of `parts`. */
  constructor(
    readonly ledger: Ledger,
    readonly space: Space,
    readonly goal: Goal,
    readonly parts: readonly number[],
    firstRoundSamples: number,
  ) {
    let samples = 0;
    let wanted = firstRoundSamples;
    for (const [index, part] of parts.entries()) {
      samples += ledger.partSamples[part];
      if (samples < wanted || 2 * (index + 1) > parts.length) continue;
      this.rounds.push(parts.slice(0, index + 1));
      wanted = samples * ROUND_FACTOR;
    }
    this.rounds.push([...parts]);
  }

  /** Races the grid, then climbs from the best setting of each of the `starts` best filters. */
  async run(grid: readonly Entry[], starts: number, stage?: string): Promise<Entry> {
    const finalists = await this.race(grid, { stage });
    const leaders = [...new Set(finalists.map(({ setting }) => setting.filterK))]
      .slice(0, starts)
      .flatMap((filterK) => finalists.find(({ setting }) => setting.filterK === filterK) ?? []);
    const peaks: Entry[] = [];
    for (const leader of leaders) peaks.push(await this.climb(leader));
    return this.rank(peaks)[0];
  }

  /** Moves to the best setting nearby until none is better. */
  async climb(start: Entry): Promise<Entry> {
    let best = start;
    for (let climbs = 0; climbs < MOST_CLIMBS; climbs++) {
      const nearby = this.space.around(best.setting).map((setting) => this.ledger.entry(setting));
      const next = await this.challenge(best, nearby);
      if (next === best) break;
      best = next;
    }
    return best;
  }

  /** The best of a holder and its near rivals. A part of the data says little on who keeps a limit on all of it. */
  async challenge(holder: Entry, rivals: readonly Entry[]): Promise<Entry> {
    const firstRound = this.goal.limit ? this.rounds.length : 1;
    return (await this.race([holder, ...rivals], { keep: holder, firstRound }))[0];
  }

  /** Successive halving: all start on a little data, and only the better go on to more. The finalists, best first. */
  async race(
    entries: readonly Entry[],
    { keep, firstRound = 0, stage }: { keep?: Entry; firstRound?: number; stage?: string } = {},
  ): Promise<Entry[]> {
    let field = [...new Set(entries)];
    for (const parts of this.rounds.slice(firstRound, -1)) {
      await this.ledger.fill(field, parts, stage);
      field = this.rank(field, parts).slice(0, Math.max(LEAST_KEPT, Math.ceil(field.length / (ROUND_FACTOR + 1))));
      if (keep && !field.includes(keep)) field.push(keep);
    }
    await this.ledger.fill(field, this.parts, stage);
    return this.rank(field);
  }

  loss(entry: Entry, parts = this.parts): number {
    return loss(this.goal, this.ledger.total(entry, parts));
  }

  private rank(entries: readonly Entry[], parts = this.parts): Entry[] {
    return entries
      .map((entry) => ({ entry, loss: this.loss(entry, parts), remoteness: this.space.remoteness(entry.setting) }))
      .sort((one, other) => one.loss - other.loss || one.remoteness - other.remoteness)
      .map(({ entry }) => entry);
  }
}
