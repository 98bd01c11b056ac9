import { levelsPerDrive, type Scenario, type ScenarioInput } from "../channel/scenario.js";
import type { Log } from "../logs/log.js";

/** A built-in scenario's name, a scenario's fields, or logs. */
export type StudyInput = string | ScenarioInput | Log | readonly Log[];

/** Undefined for a scenario. */
export function logsOf(input: StudyInput): readonly Log[] | undefined {
  if (Array.isArray(input)) return input;
  return typeof input === "object" && input !== null && "traces" in input ? [input] : undefined;
}

/** So many runs make about `levels` levels, to one significant digit. */
export function runsFor(scenario: Scenario, levels: number, most: number, least = 10): number {
  return Number(Math.min(most, Math.max(least, levels / levelsPerDrive(scenario))).toPrecision(1));
}
