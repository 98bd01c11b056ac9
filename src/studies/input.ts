import { levelsPerDrive, type Scenario, type ScenarioInput } from "../channel/scenario.js";
import { InputError } from "../input/error.js";
import type { Log } from "../logs/log.js";
import { requireReplayable } from "../logs/replayable.js";
import { type Drive, prepareDrive } from "../trace/drive.js";
import type { Continuity } from "../trace/tracker.js";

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

export function replayableDrives(logs: readonly Log[], { holdS, gapS }: Continuity): Drive[] {
  if (logs.length === 0) throw new InputError("there is no log to work on. Give at least one.");
  for (const log of logs) requireReplayable(log);
  return logs.flatMap(({ traces }) => traces.map((trace) => prepareDrive(trace, { holdS, gapS })));
}
