import type { Scoring } from "../../evaluation/settings.js";
import type { Interval } from "../../math/statistics.js";
import type { PolicySpec } from "../../policies/spec.js";
import type { LearnedModel } from "../../policies/trellis/learned/model.js";
import type { Calibration } from "../../tuning/trellis/calibration.js";
import type { Counts } from "../compare/comparison.js";

/** Means for one drive of a scenario; totals for logs. */
export interface ValidatedCounts extends Counts {
  /** The outages on a cell that is not listed. */
  unmeasured: number;
  /** Cost minus that of tuned A3, paired. Left out for A3 itself, and where there are too few parts. */
  difference?: Interval;
}

export interface TrellisValidation {
  by: "drives" | "time blocks" | "fresh drives";
  /** The independent parts behind the intervals: blocks of time, or drives. */
  parts: number;
  /** On logs: how many times the model was fitted, each without the samples that it then drove. */
  folds?: number;
  tunedA3: ValidatedCounts;
  /** The trellis as it is stored. */
  trellis: ValidatedCounts;
  /** The same from the live measurements alone, where the stored one has route memory. */
  withoutMemory?: ValidatedCounts;
  hindsight: ValidatedCounts;
  /** The share of the validation's samples at which route memory knew the place and heading. */
  familiarShare?: number;
}

export interface TrellisTuning {
  version: 1;
  family: "trellis";
  kind: "scenario" | "log";
  inputs: string[];
  settings: Scoring & { seed?: number; holdS?: number; gapS?: number };
  /** What the stored model was fitted to. */
  drives: number;
  samples: number;
  verdict: string;
  /** A gain or a loss against tuned A3 is found only where the interval leaves out zero. */
  finding: "gain" | "loss" | "noise" | "too-little-data";
  /** Of the family `trellis`, as in the policy file. */
  parameters: { predictor: "learned"; model: LearnedModel };
  routeMemory?: { places: number; cells: number; radiusM: number; medianPasses: number };
  validation: TrellisValidation;
  calibration: Calibration[];
  assumptions: string[];
}

export interface TrellisTuningStudy {
  tuning: TrellisTuning;
  /** Ready for `compare` or the live engine. */
  policy: PolicySpec;
  policyFile: string;
}

/** What learning on logs or on a scenario finds. */
export interface Findings
  extends Pick<
    TrellisTuning,
    "kind" | "inputs" | "settings" | "drives" | "samples" | "validation" | "calibration" | "assumptions"
  > {
  model: LearnedModel;
  tunedOn?: string[];
}
