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
    const { planned, applied } = pricesOf(parameters, context);
    const { stages, createPredictor } = preparePredictor(parameters, context, planned);
    const paths = new PathSearch(stages, planned, applied);
    return () => new TrellisPolicy(createPredictor(), paths);
  },
};

function pricesOf(
  parameters: TrellisParameters,
  { weight, route }: PolicyContext,
): Record<"planned" | "applied", Prices> {
  const objective = objectiveOf(parameters);
  if (objective === "pareto") {
    const prices = Prices.atWeight(parameters.weight ?? weight);
    return { planned: prices, applied: prices };
  }
  const limit = objective === "handovers" ? "maxOutage" : "maxHandover";
  if (!route) {
    const cause = `${limit} limits a probability over all drives of a route, so it needs a scenario`;
    throw new InputError(`${cause}. On a log or live, set the weight instead.`);
  }
  const { multipliers } = parameters;
  if (!multipliers) throw new InputError(`a trellis with ${limit} has no prices yet. Pass it through calibratePolicy.`);
  const { sampleCount } = route.layout;
  const misfit = [multipliers.planned, multipliers.applied].find(({ length }) => length !== sampleCount);
  if (misfit) {
    const counts = `${misfit.length} multipliers, but the route has ${sampleCount} samples`;
    throw new InputError(`the trellis has ${counts}. Remove them, and they are found anew.`);
  }
  return {
    planned: Prices.withMultipliers(objective, multipliers.planned),
    applied: Prices.withMultipliers(objective, multipliers.applied),
  };
}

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
