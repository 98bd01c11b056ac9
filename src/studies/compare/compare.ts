import { toScenario } from "../../channel/built-in.js";
import type { ScenarioInput } from "../../channel/scenario.js";
import type { Execution } from "../../evaluation/executor.js";
import { withTunedDefaults } from "../../evaluation/settings.js";
import { InputError } from "../../input/error.js";
import { validate } from "../../input/validate.js";
import { toPolicySpec } from "../../policies/spec.js";
import { executionFor, logsOf, type StudyInput } from "../input.js";
import type { Comparison, ComparisonStudy } from "./comparison.js";
import { compareOnLogs } from "./on-logs.js";
import { compareOnScenario } from "./on-scenario.js";
import { type CompareOptions, compareSettingsSchema, MAX_POLICIES } from "./options.js";

/** Scores policies on the same drives, beside the limits that no policy can pass. */
export async function compare(
  input: StudyInput,
  options: CompareOptions = {},
  execution: Execution = {},
): Promise<Comparison> {
  return (await studyComparison(input, options, execution)).comparison;
}

/** The comparison, with the drives that its figures show. A `preview` leaves out what is slow and not the cost. */
export async function studyComparison(
  input: StudyInput,
  { policies = [], ...options }: CompareOptions = {},
  execution: Execution = {},
  { preview = false } = {},
): Promise<ComparisonStudy> {
  if (policies.length > MAX_POLICIES) {
    throw new InputError(`${policies.length} policies are more than the limit of ${MAX_POLICIES}. Use a sweep.`);
  }
  const specs = policies.map(toPolicySpec);
  const settings = withTunedDefaults(validate(compareSettingsSchema, options, "options"), specs);
  const logs = logsOf(input);
  if (logs) return compareOnLogs(logs, specs, { ...settings, preview }, execution);
  const scenario = toScenario(input as string | ScenarioInput);
  return compareOnScenario(scenario, specs, { ...settings, preview }, executionFor(specs, execution));
}
