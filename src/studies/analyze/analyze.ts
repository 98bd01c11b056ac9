import type { z } from "zod";
import { approximateProfile, errorsAgainst } from "../../analysis/approximate.js";
import { exactProfile } from "../../analysis/exact.js";
import { createPair, isTractable, type PairSettings } from "../../analysis/pair.js";
import { toScenario } from "../../channel/built-in.js";
import { type SampledRoute, sampleRoute } from "../../channel/route.js";
import type { ScenarioInput } from "../../channel/scenario.js";
import type { Execution } from "../../evaluation/executor.js";
import { scenarioScoring, withTunedDefaults } from "../../evaluation/settings.js";
import { InputError } from "../../input/error.js";
import { validate } from "../../input/validate.js";
import { fixedFamily, scheduleFamily } from "../../policies/margin.js";
import { type PolicyInput, type PolicySpec, preparePolicy, toPolicySpec } from "../../policies/spec.js";
import { calibratePolicy } from "../../tuning/constrained/calibrate.js";
import { executionFor } from "../input.js";
import { type Analysis, assemble, pairFindings, toleranceNote } from "./analysis.js";
import { analyzeSettingsSchema, DEFAULT_TOLERANCE, termSettings } from "./options.js";
import { runsForTolerance, simulatedFindings } from "./simulated.js";

export interface AnalyzeOptions extends z.input<typeof analyzeSettingsSchema> {
  /** `fixed` if left out. */
  policy?: PolicyInput;
}

/** Samples times dimensions: an approximation keeps every term of the route in memory. */
const MOST_TERMS = 120_000;

/**
 * The probabilities of each cell, of a handover and of an outage at every sample of a route. They are computed for a
 * margin on AVG or LS between two cells, and simulated for anything else.
 */
export async function analyze(
  input: string | ScenarioInput,
  options: AnalyzeOptions = {},
  execution: Execution = {},
): Promise<Analysis> {
  const { policy: asked = fixedFamily.name, ...given } = options;
  const scenario = toScenario(input);
  const spec = toPolicySpec(asked);
  const settings = withTunedDefaults(validate(analyzeSettingsSchema, given, "options"), [spec]);
  const terms = termSettings(settings);
  const { seed, tolerance = DEFAULT_TOLERANCE } = settings;
  const scoring = scenarioScoring(scenario, settings);
  const route = sampleRoute(scenario);
  const marginsDb = marginsOf(spec, route);
  // This refuses a schedule that was planned for another route.
  if (marginsDb) preparePolicy(spec, { ...scoring, route });
  const about = { policy: spec.label, seed, tolerance };

  const obstacle = whyNotComputable(route, spec);
  if (obstacle || !marginsDb || settings.method === "simulation") {
    const policy = calibratePolicy(spec, scenario, scoring, { seed }, execution);
    const runs = settings.runs ?? runsForTolerance(scenario, settings.tolerance);
    const findings = await simulatedFindings(route, { policy, scoring, seed }, runs, executionFor([policy], execution));
    const notes = settings.method === "simulation" ? [] : [`These figures are simulated, because ${obstacle}.`];
    return assemble(route, scoring, findings, { ...about, method: "simulation", runs, notes }, marginsDb);
  }

  const pair = createPair(route, { ...(spec.parameters as unknown as PairSettings), ...scoring });
  if (terms && pair.sampleCount * terms.dimensions > MOST_TERMS) {
    const most = Math.floor(MOST_TERMS / terms.dimensions);
    throw new InputError(
      `the route has ${pair.sampleCount} samples, and an approximation takes at most ${most}. Use the exact method.`,
    );
  }
  const onProgress = (done: number, total: number): void => execution.onProgress?.("Integrating", done, total);
  const exact = exactProfile(pair, marginsDb, { tolerance, seed, onProgress });
  const notes = toleranceNote(exact);
  if (!terms)
    return assemble(
      route,
      scoring,
      pairFindings(route, scoring, exact),
      { ...about, method: "exact", notes },
      marginsDb,
    );

  const { approximation: method, dimensions, groupSize } = terms;
  const profile = approximateProfile(pair, marginsDb, terms, tolerance);
  const findings = pairFindings(route, scoring, { ...profile, ...errorsAgainst(exact, profile) });
  const sizes = { dimensions, groupSize: method === "b1" || method === "ub3" ? groupSize : undefined };
  notes.push("The errors are the approximation's distance from the exact method, which was run as well.");
  return assemble(route, scoring, findings, { ...about, method, ...sizes, notes }, marginsDb);
}

function marginsOf({ family, parameters }: PolicySpec, { layout }: SampledRoute): ArrayLike<number> | undefined {
  if (family === scheduleFamily.name) return parameters.marginsDb as number[];
  return family === fixedFamily.name
    ? new Float64Array(layout.sampleCount).fill(parameters.marginDb as number)
    : undefined;
}

export function whyNotComputable(
  { scenario, layout }: SampledRoute,
  { family, parameters }: Omit<PolicySpec, "label">,
): string | undefined {
  const { estimator, window } = parameters as { estimator: string; window: number };
  const cells = scenario.cells.length;
  if (cells !== 2) return `the formulas are for two cells, and the scenario has ${cells}`;
  if (family !== fixedFamily.name && family !== scheduleFamily.name)
    return `the formulas are for the policies fixed and schedule, not ${family}`;
  if (estimator === "els" || estimator === "gels")
    return `${estimator.toUpperCase()} chooses its coefficients by the data, so its estimate is not Gaussian`;
  if (estimator !== "avg" && estimator !== "ls")
    return `the formulas are for the estimators avg and ls, not ${estimator}`;
  if (!isTractable(layout.sampleCount, window))
    return `a window of ${window} over ${layout.sampleCount} samples is too long to integrate`;
  return undefined;
}
