import { z } from "zod";
import { toScenario } from "../../channel/built-in.js";
import type { Scenario } from "../../channel/scenario.js";
import { runsSchema, seedSchema } from "../../evaluation/settings.js";
import { DEFAULT_TOLERANCE } from "../analyze/options.js";

export const PARTS = ["margins", "accuracy", "table"] as const;

export const reproduceSettingsSchema = z.strictObject({
  only: z.enum(PARTS).optional().describe("Run one part instead of all three"),
  runs: runsSchema.min(10).default(1000).describe("Random drives for each column of the table"),
  tolerance: z
    .number()
    .min(1e-4)
    .max(0.1)
    .default(DEFAULT_TOLERANCE)
    .describe("The error to reach in each probability; a coarser one is quicker"),
  seed: seedSchema,
});
export type ReproduceOptions = z.input<typeof reproduceSettingsSchema>;
export type ReproduceSettings = z.output<typeof reproduceSettingsSchema>;

/** What the trellis is asked for at one speed and delay. The paper states none of its own limits. */
export interface TableColumn {
  speedMps: number;
  delaySamples: number;
  maxOutage: number;
  maxHandover: number;
  weight: number;
}

/** Everything that the paper's experiments need and that it leaves open. */
export interface Setup {
  twoCell: Scenario;
  eightCell: Scenario;
  /** The limits of problems 1 and 2 on two cells. Every window can keep them. */
  maxOutage: number;
  maxHandover: number;
  columns: TableColumn[];
}

export const WINDOW = 4;
export const WINDOWS = [2, WINDOW, 8];
export const CONSTANT_MARGINS_DB = [0, 2, 4];
/** The paper's knee, its horizon, and the (k, m) of its four accuracy studies. */
export const PAPER_WEIGHT = 0.6;
export const PAPER_HORIZON = 4;
export const STUDY_SIZES = [
  [6, 3],
  [6, 4],
  [8, 4],
  [4, 3],
] as const;

export function paperSetup(): Setup {
  const column = (
    speedMps: number,
    delaySamples: number,
    maxOutage: number,
    maxHandover: number,
    weight: number,
  ): TableColumn => ({ speedMps, delaySamples, maxOutage, maxHandover, weight });
  return {
    twoCell: toScenario("two-cell"),
    eightCell: toScenario("eight-cell"),
    maxOutage: 0.09,
    maxHandover: 0.05,
    columns: [
      column(5, 0, 0.016, 0.05, 0.5),
      column(20, 0, 0.0335, 0.065, 0.4),
      column(40, 0, 0.045, 0.068, 0.39),
      column(5, 1, 0.05, 0.05, 0.5),
      column(20, 1, 0.1, 0.065, 0.4),
      column(40, 1, 0.13, 0.068, 0.39),
    ],
  };
}
