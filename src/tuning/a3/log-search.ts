import type { Execution } from "../../evaluation/executor.js";
import { type Scoring, typicalIntervalS } from "../../evaluation/settings.js";
import type { PolicySpec } from "../../policies/spec.js";
import { prepareDrive } from "../../trace/drive.js";
import { type Piece, pieceTraces, samplesIn } from "../../trace/stretches.js";
import { withoutPlaces } from "../../trace/subset.js";
import type { Trace } from "../../trace/trace.js";
import type { Continuity } from "../../trace/tracker.js";
import { type Fold, foldBlocks } from "../folds.js";
import { paretoFront } from "./front.js";
import { type Entry, Ledger } from "./ledger.js";
import { addPairOffsets } from "./pairs.js";
import { Search } from "./search.js";
import { a3Spec } from "./setting.js";
import { Space } from "./space.js";
import { type SearchOptions, type Tuned, tunedFrom } from "./tuned.js";

/** Each part begins anew on the network's cell, so parts must be long beside a stay on a cell. */
const LEAST_PART_SAMPLES = 200;
const PARTS_WANTED = 32;
/** The ledger grows with the parts, so many short drives share one. */
const MOST_PARTS_IN_FOLD = 16;
/** The whole grid is played on this much; a longer log adds rounds for the better settings. */
const FIRST_ROUND_SAMPLES = 8000;
const STARTS = 3;

/** A setting, and the pieces that its search did not see. */
export interface FoldSetting {
  policy: PolicySpec;
  heldOut: Piece[];
}

/** Tunes on logs: for each fold without its held-out pieces, and on all of them. The searches share their replays. */
export class LogSearch {
  private readonly ledger: Ledger;
  private readonly space: Space;
  private readonly grid: Entry[];
  private readonly foldOfPart: number[];

  constructor(
    traces: readonly Trace[],
    private readonly folds: readonly Fold[],
    private readonly scoring: Scoring,
    continuity: Continuity,
    private readonly options: SearchOptions = {},
    execution: Execution = {},
  ) {
    const samples = samplesIn(folds.flatMap(({ heldOut }) => heldOut));
    const blocks = interleave(bundle(foldBlocks(traces, folds, Math.max(LEAST_PART_SAMPLES, samples / PARTS_WANTED))));
    const logParts = blocks.map(({ pieces }) =>
      pieceTraces(traces, pieces).map((trace) => prepareDrive(withoutPlaces(trace), continuity)),
    );
    this.foldOfPart = blocks.map(({ fold }) => fold);
    this.ledger = new Ledger({ scoring, logParts }, execution);
    this.space = new Space({ ...options, intervalS: typicalIntervalS(traces), scoring });
    this.grid = this.space.grid("fine").map((setting) => this.ledger.entry(setting));
  }

  async onAll(): Promise<Tuned> {
    const search = this.without(undefined);
    const best = await this.find(search, "Tuning A3");
    return tunedFrom(search, best, paretoFront(this.ledger, this.space, search.parts));
  }

  async byFold(): Promise<FoldSetting[]> {
    const settings: FoldSetting[] = [];
    for (const [fold, { heldOut }] of this.folds.entries()) {
      const { setting } = await this.find(this.without(fold), `Tuning A3, fold ${fold + 1} of ${this.folds.length}`);
      settings.push({ policy: a3Spec(this.space.parameters(setting)), heldOut });
    }
    return settings;
  }

  private without(fold: number | undefined): Search {
    const parts = [...this.foldOfPart.keys()].filter((part) => this.foldOfPart[part] !== fold);
    const goal = { weight: this.scoring.weight, limit: this.options.limit };
    return new Search(this.ledger, this.space, goal, parts, FIRST_ROUND_SAMPLES);
  }

  private async find(search: Search, stage: string): Promise<Entry> {
    const { pairOffsets } = this.options;
    const best = await search.run(this.grid, STARTS, stage);
    if (!pairOffsets || !this.space.capabilities.pairOffsets) return best;
    return addPairOffsets(search, best, pairOffsets === "proven");
  }
}

type Block = ReturnType<typeof foldBlocks>[number];

function bundle(blocks: readonly Block[]): Block[] {
  const byFold: Block[][] = [];
  for (const [index, { fold, pieces }] of blocks.entries()) {
    byFold[fold] ??= [];
    const own = byFold[fold];
    if (own.length < MOST_PARTS_IN_FOLD) own.push({ fold, pieces: [...pieces] });
    else own[index % MOST_PARTS_IN_FOLD].pieces.push(...pieces);
  }
  return byFold.flat();
}

/** In an order of which every beginning is spread over the whole (the golden-ratio sequence). */
function interleave<Item>(items: readonly Item[]): Item[] {
  const phase = (index: number): number => (index * 0.618_033_988_75) % 1;
  return [...items.keys()].sort((one, other) => phase(one) - phase(other)).map((index) => items[index]);
}
