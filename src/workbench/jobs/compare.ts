import { levelsPerDrive } from "../../channel/scenario.js";
import type { Progress } from "../../evaluation/executor.js";
import { type PolicySpec, TUNED_A3 } from "../../policies/spec.js";
import { studyComparison } from "../../studies/compare/compare.js";
import type { ComparisonStudy } from "../../studies/compare/comparison.js";
import { movedThreshold, type Source, studyInput } from "./source.js";

/** What the sliders set. The speed is a scenario's. */
export interface Conditions {
  weight: number;
  thresholdDbm: number;
  delaySamples: number;
  speedMps: number;
}

export interface Question extends Conditions {
  policies: PolicySpec[];
}

/** A preview simulates about so many levels for each policy: 100 drives of two-cell. */
const PREVIEW_LEVELS = 16_000;

/** A first answer from a few drives, without the curves, the causal limit and the policies that need a search. */
export async function previewComparison(
  source: Source,
  { speedMps, policies, ...scoring }: Question,
): Promise<ComparisonStudy | undefined> {
  const input = studyInput(source, speedMps);
  const ready = policies.filter((policy) => !needsSearch(policy));
  if (ready.length === 0) return undefined;
  const runs = Array.isArray(input)
    ? undefined
    : Math.max(2, Number((PREVIEW_LEVELS / levelsPerDrive(input)).toPrecision(1)) | 0);
  return studyComparison(input, { ...scoring, policies: ready, runs }, {}, { preview: true });
}

/** What `hysteron compare --report` computes for the same options. */
export function compareInFull(
  source: Source,
  { speedMps, ...options }: Question,
  onProgress: Progress,
): Promise<ComparisonStudy> {
  // A policy file would supply a threshold that is left out.
  const hasStored = options.policies.some(({ tunedFor }) => tunedFor);
  const thresholdDbm = hasStored ? options.thresholdDbm : movedThreshold(source, options.thresholdDbm);
  return studyComparison(studyInput(source, speedMps), { ...options, thresholdDbm, curves: true }, { onProgress });
}

function needsSearch({ family, parameters }: PolicySpec): boolean {
  return family === TUNED_A3 || (parameters.maxOutage ?? parameters.maxHandover) !== undefined;
}
