import { InputError } from "../../input/error.js";
import type { PolicyContext, PolicyFamily } from "../policy.js";
import { GELS_STAGES, GelsPredictor } from "./gels-predictor.js";
import { objectiveOf, type TrellisParameters, trellisSchema } from "./parameters.js";
import { PathSearch } from "./path-search.js";
import type { Predictor } from "./predictor.js";
import { Prices } from "./prices.js";
import { RouteBelief } from "./scenario/belief.js";
import { prepareScenarioPredictor } from "./scenario/scenario-predictor.js";
import { TrellisPolicy } from "./trellis-policy.js";

export const trellisFamily: PolicyFamily<typeof trellisSchema> = {
  name: "trellis",
  summary: "The paper's trellis: predict each cell, and take the first step of the cheapest path",
  schema: trellisSchema,
  prepare(parameters, context) {
    const prices = Prices.atWeight(parameters.weight ?? context.weight);
    if (objectiveOf(parameters) !== "pareto") throw new InputError("a trellis with a limit needs calibrating first.");
    const { stages, createPredictor } = preparePredictor(parameters, context, prices);
    const paths = new PathSearch(stages, prices);
    return () => new TrellisPolicy(createPredictor(), paths);
  },
};

export function preparePredictor(
  parameters: TrellisParameters,
  context: PolicyContext,
  prices: Prices,
): { stages: number; createPredictor: () => Predictor } {
  const { route } = context;
  if ((parameters.predictor ?? (route ? "scenario" : "gels")) === "gels") {
    const settings = { ...context, weight: parameters.weight ?? context.weight };
    return { stages: parameters.horizon ?? GELS_STAGES, createPredictor: () => new GelsPredictor(settings) };
  }
  if (!route) throw new InputError("predictor=scenario needs a scenario. On a log or live, use predictor=gels.");
  const stages = parameters.horizon ?? 1;
  const belief = new RouteBelief(route, context, parameters, stages);
  return { stages, createPredictor: prepareScenarioPredictor(belief, prices, stages) };
}
