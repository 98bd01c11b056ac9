import { z } from "zod";
import { validate } from "../input/validate.js";
import { type HybridState, hybridStart, hybridStep, hybridSwitch } from "./hybrid.js";
import { estimatorSchema } from "./list.js";

const distanceM = z.number().min(0);
const sampleSchema = z.strictObject({
  distancesM: z.tuple([distanceM, distanceM]).describe("The distance to each of the two cells"),
  shadowingDb: z.tuple([z.number(), z.number()]).describe("The shadowing of each of the two cells"),
  marginDb: z.number().min(0).describe("The margin h(n)"),
});

const optionsSchema = z.strictObject({
  estimator: z.enum(["avg", "ls"]).default("avg"),
  window: estimatorSchema.shape.window,
  interceptDbm: z.number().describe("The mean level at 1 m"),
  slopeDbPerDecade: z.number().describe("The path loss for each tenfold distance"),
  samples: z.array(sampleSchema).min(1).describe("The distances, shadowing and margin at each sample"),
});
export type HybridPathOptions = z.input<typeof optionsSchema>;

export interface HybridSample {
  /** S(n), by cell: the window's levels, oldest first, then the estimate. */
  statesDbm: number[][];
  /** b(n), after this sample's decision. */
  serving: 0 | 1;
}

/** Runs the paper's hybrid system for two cells over given shadowing, from the cell with the higher mean level. */
export function hybridPath(options: HybridPathOptions): HybridSample[] {
  const { samples, interceptDbm, ...system } = validate(optionsSchema, options, "hybridPath");
  const meanDbm = (atM: number): number => interceptDbm - system.slopeDbPerDecade * Math.log10(Math.max(1, atM));
  const [firstDbm, secondDbm] = samples[0].distancesM.map(meanDbm);
  let serving: 0 | 1 = secondDbm > firstDbm ? 1 : 0;
  let states: HybridState[] = [];
  return samples.map(({ distancesM, shadowingDb, marginDb }, sample) => {
    states = distancesM.map((atM, cell) =>
      sample === 0
        ? hybridStart(meanDbm(atM) + shadowingDb[cell], atM)
        : hybridStep(states[cell], atM, shadowingDb[cell] - samples[sample - 1].shadowingDb[cell], system),
    );
    const [first, second] = states.map(({ vector }) => vector[vector.length - 1]);
    serving = hybridSwitch(serving, first - second, marginDb);
    return { statesDbm: states.map(({ vector }) => vector), serving };
  });
}
