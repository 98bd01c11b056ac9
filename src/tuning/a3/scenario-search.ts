import { sampleRoute } from "../../channel/route.js";
import type { Scenario } from "../../channel/scenario.js";
import type { Execution } from "../../evaluation/executor.js";
import type { Scoring } from "../../evaluation/settings.js";
import { variance } from "../../math/statistics.js";
import { cheapestPoints, paretoFront } from "./front.js";
import { Ledger } from "./ledger.js";
import { addPairOffsets } from "./pairs.js";
import { Search } from "./search.js";
import { Space } from "./space.js";
import { type SearchOptions, type Tuned, tunedFrom } from "./tuned.js";

const PARTS = 64;
/** Drives x cbrt(samples of a drive): a long route averages over more handovers, and needs fewer drives. */
const DRIVE_BUDGET = 11_000;
const MOST_SAMPLES = 2_000_000;
const STARTS = 3;
/** A setting that just keeps a limit on the tuning drives passes it on half of all others, so it aims this far below. */
const LIMIT_STANDARD_ERRORS = 3;
const FRONT_WEIGHTS = [0.02, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.97];

export interface ScenarioSearchOptions extends SearchOptions {
  seed: number;
  /** Multiplies the number of drives that are tuned on. */
  effort?: number;
}

/** Tunes on a scenario's "tuning" drives, which no evaluation meets. */
export async function searchScenario(
  scenario: Scenario,
  scoring: Scoring,
  options: ScenarioSearchOptions,
  execution: Execution = {},
): Promise<Tuned & { drives: number }> {
  const { seed, effort = 1, limit, pairOffsets } = options;
  const route = sampleRoute(scenario);
  const { sampleCount } = route.layout;
  const wantedDrives = Math.ceil(effort * Math.min(DRIVE_BUDGET / Math.cbrt(sampleCount), MOST_SAMPLES / sampleCount));
  const partCount = Math.min(PARTS, wantedDrives);
  const runsInPart = Math.round(wantedDrives / partCount);
  const parts = Array.from({ length: partCount }, (_, part) => part);
  const ledger = new Ledger({ scoring, route, seed, partCount, runsInPart }, execution);
  const space = new Space({ ...options, intervalS: scenario.sampleIntervalS, scoring });
  const grid = space.grid("coarse").map((setting) => ledger.entry(setting));

  let search = new Search(ledger, space, { weight: scoring.weight, limit }, parts, 0);
  let best = await search.run(grid, limit ? 1 : STARTS, "Tuning A3");
  if (limit && partCount > 1) {
    const shares = parts.map((part) => ledger.total(best, [part])).map((counts) => counts[limit.on] / counts.samples);
    const share = limit.share - LIMIT_STANDARD_ERRORS * Math.sqrt(variance(shares) / partCount);
    search = new Search(ledger, space, { weight: scoring.weight, limit: { ...limit, share } }, parts, 0);
    best = await search.run(grid, STARTS, "Tuning A3");
  }
  if (pairOffsets && space.capabilities.pairOffsets)
    best = await addPairOffsets(search, best, pairOffsets === "proven");

  const frontParts = parts.slice(0, Math.ceil(partCount / 4));
  for (const weight of FRONT_WEIGHTS) {
    const onFew = await new Search(ledger, space, { weight }, [0], 0).race(grid);
    await new Search(ledger, space, { weight }, frontParts, 0).race(onFew.slice(0, 16), { firstRound: 1 });
  }
  const front = cheapestPoints(paretoFront(ledger, space, frontParts, frontParts.length * runsInPart));
  return { ...tunedFrom(search, best, front), drives: partCount * runsInPart };
}
