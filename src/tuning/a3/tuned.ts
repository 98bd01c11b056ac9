import type { PolicySpec } from "../../policies/spec.js";
import type { FrontPoint } from "./front.js";
import type { Counts, Goal } from "./goal.js";
import type { Entry, Ledger } from "./ledger.js";
import type { Search } from "./search.js";
import { a3Spec } from "./setting.js";
import type { Space, SpaceOptions } from "./space.js";

export interface SearchOptions extends Pick<SpaceOptions, "capabilities" | "anchor">, Pick<Goal, "limit"> {
  /** Cell offsets for single pairs: only where their gain stands out from noise, or wherever they gain at all. */
  pairOffsets?: "proven" | "any";
}

/** What a search found. All counts are from the data that it saw, and flatter the setting. */
export interface Tuned {
  policy: PolicySpec;
  counts: Counts;
  front: FrontPoint[];
  effort: Ledger["effort"];
  space: Space;
}

export function tunedFrom({ ledger, space, parts }: Search, best: Entry, front: FrontPoint[]): Tuned {
  const policy = a3Spec(space.parameters(best.setting));
  return { policy, counts: ledger.total(best, parts), front, effort: ledger.effort, space };
}
