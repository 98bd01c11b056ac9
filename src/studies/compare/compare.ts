import { toScenario } from "../../channel/built-in.js";
import type { ScenarioInput } from "../../channel/scenario.js";
import type { Execution } from "../../evaluation/executor.js";
import { withTunedDefaults } from "../../evaluation/settings.js";
import { InputError } from "../../input/error.js";
import { validate } from "../../input/validate.js";
import type { Log } from "../../logs/log.js";
import { toPolicySpec } from "../../policies/spec.js";
import type { Comparison, ComparisonStudy } from "./comparison.js";
import { compareOnLogs } from "./on-logs.js";
import { compareOnScenario } from "./on-scenario.js";
import { type CompareOptions, compareSettingsSchema, MAX_POLICIES } from "./options.js";

/** A built-in scenario's name, a scenario's fields, or logs. */
export type CompareInput = string | ScenarioInput | Log | readonly Log[];

/** Scores policies on the same drives, beside the limits that no policy can pass. */
export async function compare(
  input: CompareInput,
  options: CompareOptions = {},
  execution: Execution = {},
): Promise<Comparison> {
  return (await studyComparison(input, options, execution)).comparison;
}

/** The comparison, with the drives that its figures show. A `preview` leaves out the causal limit, to come sooner. */
export async function studyComparison(
  input: CompareInput,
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
  if (logs) return compareOnLogs(logs, specs, settings, execution);
  return compareOnScenario(toScenario(input as string | ScenarioInput), specs, { ...settings, preview }, execution);
}

function logsOf(input: CompareInput): readonly Log[] | undefined {
  if (Array.isArray(input)) return input;
  return typeof input === "object" && input !== null && "traces" in input ? [input] : undefined;
}
