import { z } from "zod";
import { APPROXIMATIONS } from "../../analysis/approximations.js";
import { limitedProblem, type Problem } from "../../analysis/plan/problem.js";
import { estimatorSchema } from "../../estimators/list.js";
import { InputError } from "../../input/error.js";
import { objectiveOf } from "../../policies/trellis/parameters.js";
import { probabilitySettingsSchema } from "../analyze/options.js";

const limitSchema = z.number().min(0).max(1).optional();

export const planSettingsSchema = z.strictObject({
  objective: z
    .enum(["handovers", "outages", "pareto"])
    .optional()
    .describe(
      "What is made least: handovers under --max-outage, outages under --max-handover, or the cost. A limit alone implies it",
    ),
  maxOutage: limitSchema.describe("The highest outage probability at any sample"),
  maxHandover: limitSchema.describe("The highest handover probability at any sample"),
  sweep: z.boolean().default(false).describe("Plan for a range of weights; without --weight, take the curve's knee"),
  estimator: z.enum(["avg", "ls"]).default("avg").describe("What smooths the levels"),
  window: estimatorSchema.shape.window.describe("Samples in the estimator's window"),
  maxMarginDb: z.number().min(0.1).max(100).default(20).describe("The greatest margin to choose"),
  horizon: z
    .int()
    .min(1)
    .max(10_000)
    .optional()
    .describe("Samples over which a margin's effect is counted (default: until it has faded)"),
  method: z
    .enum(["exact", ...APPROXIMATIONS])
    .default("exact")
    .describe("The probabilities that the search works on"),
  ...probabilitySettingsSchema.shape,
});
export type PlanOptions = z.input<typeof planSettingsSchema>;
export type PlanSettings = z.output<typeof planSettingsSchema>;

export function problemOf(settings: PlanSettings, weight: number): Problem {
  const { maxOutage, maxHandover } = settings;
  const objective = objectiveOf(settings);
  if (maxOutage !== undefined && maxHandover !== undefined) {
    throw new InputError("--max-outage and --max-handover belong to two different problems. Keep one.");
  }
  for (const [owner, flag, limit] of [
    ["handovers", "--max-outage", maxOutage],
    ["outages", "--max-handover", maxHandover],
  ] as const) {
    if (objective === owner && limit === undefined)
      throw new InputError(`the objective ${owner} needs a limit. Add ${flag}, such as ${flag} 0.07.`);
    if (objective !== owner && limit !== undefined) {
      throw new InputError(
        `${flag} has no effect with the objective ${objective}. Remove it, or choose the objective ${owner}.`,
      );
    }
  }
  if (settings.sweep && objective !== "pareto")
    throw new InputError("--sweep varies the weight, which a limit leaves no room for. Remove one of them.");
  if (maxOutage !== undefined) return limitedProblem("outage", maxOutage);
  return maxHandover !== undefined ? limitedProblem("handover", maxHandover) : { weight };
}
