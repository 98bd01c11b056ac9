import type { Execution } from "../../evaluation/executor.js";
import { validate } from "../../input/validate.js";
import { type AccuracyStudy, studyAccuracy } from "./accuracy.js";
import { accuracyClaims } from "./accuracy-claims.js";
import type { Claim } from "./claim.js";
import { marginClaims } from "./margin-claims.js";
import { type MarginStudy, studyMargins } from "./margins.js";
import { type PARTS, paperSetup, type ReproduceOptions, reproduceSettingsSchema } from "./setup.js";
import { studyTable, type TableStudy } from "./table.js";
import { tableClaims } from "./table-claims.js";

/** A part that was not run is left out. */
export interface Reproduction {
  seed: number;
  tolerance: number;
  margins?: MarginStudy & { claims: Claim[] };
  accuracy?: AccuracyStudy & { claims: Claim[] };
  table?: TableStudy & { claims: Claim[] };
}

/** Runs the paper's numerical experiments, and judges each of its claims by the result. */
export async function reproduce(
  options: ReproduceOptions = {},
  execution: Execution = {},
  setup = paperSetup(),
): Promise<Reproduction> {
  const settings = validate(reproduceSettingsSchema, options, "options");
  const run = async <Study>(
    part: (typeof PARTS)[number],
    study: (...inputs: Parameters<typeof studyTable>) => Promise<Study>,
    judge: (result: Study) => Claim[],
  ): Promise<(Study & { claims: Claim[] }) | undefined> => {
    if (settings.only !== undefined && settings.only !== part) return undefined;
    const result = await study(setup, settings, execution);
    return { claims: judge(result), ...result };
  };
  return {
    seed: settings.seed,
    tolerance: settings.tolerance,
    margins: await run("margins", studyMargins, marginClaims),
    accuracy: await run("accuracy", studyAccuracy, accuracyClaims),
    table: await run("table", studyTable, tableClaims),
  };
}

export function claimsOf({ margins, accuracy, table }: Reproduction): Claim[] {
  return [margins, accuracy, table].flatMap((part) => part?.claims ?? []);
}
