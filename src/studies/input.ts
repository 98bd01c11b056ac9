import { levelsPerDrive, type Scenario, type ScenarioInput } from "../channel/scenario.js";
import type { Execution } from "../evaluation/executor.js";
import { InputError } from "../input/error.js";
import type { Log } from "../logs/log.js";
import { requireReplayable } from "../logs/replayable.js";
import type { PolicySpec } from "../policies/spec.js";
import { type Drive, prepareDrive } from "../trace/drive.js";
import { traceFingerprint } from "../trace/fingerprint.js";
import type { Trace } from "../trace/trace.js";
import type { Continuity } from "../trace/tracker.js";

/** A built-in scenario's name, a scenario's fields, or logs. */
export type StudyInput = string | ScenarioInput | Log | readonly Log[];

/** Undefined for a scenario. */
export function logsOf(input: StudyInput): readonly Log[] | undefined {
  if (Array.isArray(input)) {
    if (input.length === 0) throw new InputError("there is no log to work on. Give at least one.");
    return input;
  }
  return typeof input === "object" && input !== null && "traces" in input ? [input] : undefined;
}

export function requireLogs(input: StudyInput): readonly Log[] {
  const logs = logsOf(input);
  if (!logs) throw new InputError("this needs logs, as readLog and loadLogs give them.");
  return logs;
}

/** A policy of the user's own is a function, which cannot be sent to a thread. */
export function executionFor(policies: readonly PolicySpec[], execution: Execution): Execution {
  return policies.some(({ prepare }) => prepare) ? { onProgress: execution.onProgress } : execution;
}

/** So many runs make about `levels` levels, to one significant digit. */
export function runsFor(scenario: Scenario, levels: number, most: number, least = 10): number {
  return Number(Math.min(most, Math.max(least, levels / levelsPerDrive(scenario))).toPrecision(1));
}

export function replayableDrives(logs: readonly Log[], { holdS, gapS }: Continuity): Drive[] {
  for (const log of logs) requireReplayable(log);
  return logs.flatMap(({ traces }) => traces.map((trace) => prepareDrive(trace, { holdS, gapS })));
}

/** Whether a stored policy was tuned on any of these drives, so that its result on them is in sample. */
export function wasTunedOn({ tunedOn }: PolicySpec, traces: readonly Trace[]): boolean {
  return tunedOn !== undefined && traces.some((trace) => tunedOn.includes(traceFingerprint(trace)));
}
