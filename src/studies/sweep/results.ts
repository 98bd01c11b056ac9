import { csvLine } from "../../input/csv-text.js";
import type { Choice, Value } from "./axes.js";
import { type JobResult, MEASURES, type Measures } from "./job.js";
import type { SweepPlan } from "./plan.js";

/** The `family` of the rows that are limits and no policies. */
export const LIMIT_FAMILY = "limit";

/** One policy at one point. Every row has every column; null is a value that does not apply. */
export type SweepRow = Record<string, Value | null>;

export interface Sweep {
  version: 1;
  name: string;
  columns: string[];
  results: SweepRow[];
}

/** The results, with the grid's shape for their figures. */
export interface SweepStudy {
  sweep: Sweep;
  points: { input: string; isLog: boolean; choice: Choice; rows: SweepRow[] }[];
}

/** Puts the jobs' results in the plan's order, whatever order they were finished in. */
export function collectSweep(plan: SweepPlan, results: ReadonlyMap<number, JobResult>): SweepStudy {
  const keysOf = (choices: { choice: Choice }[]): string[] => [
    ...new Set(choices.flatMap(({ choice }) => Object.keys(choice))),
  ];
  const policyColumns = keysOf(plan.policies).map((key) => `policy.${key}`);
  const columns = [...new Set(["input", ...keysOf(plan.points), "policy", "family", ...policyColumns, ...MEASURES])];

  const gathered = plan.points.map(() => ({
    policies: new Map<number, Measures>(),
    limits: {} as JobResult["limits"],
  }));
  for (const [index, { point, policies, first }] of plan.jobs.entries()) {
    const result = results.get(index);
    if (!result) throw new Error(`job ${index} of the sweep has no result.`);
    for (let at = first ? 0 : 1; at < policies.length; at++)
      gathered[point].policies.set(policies[at], result.policies[at]);
    if (first) gathered[point].limits = result.limits;
  }

  const points = plan.points.map(({ input, choice }, point) => {
    const rowOf = (fields: Partial<SweepRow>): SweepRow => {
      const known: Partial<SweepRow> = { input: plan.inputs[input].name, ...choice, ...fields };
      return Object.fromEntries(columns.map((column) => [column, known[column] ?? null]));
    };
    const policyRows = [...gathered[point].policies]
      .sort(([first], [second]) => first - second)
      .map(([index, measures]) => {
        const { spec, choice: own } = plan.policies[index];
        const parameters = Object.fromEntries(Object.entries(own).map(([key, value]) => [`policy.${key}`, value]));
        return rowOf({ policy: spec.label, family: spec.family, ...parameters, ...measures });
      });
    const limitRows = Object.entries(gathered[point].limits).map(([policy, measures]) =>
      rowOf({ policy, family: LIMIT_FAMILY, ...measures }),
    );
    const source = plan.inputs[input];
    return { input: source.name, isLog: "logs" in source, choice, rows: [...policyRows, ...limitRows] };
  });
  return { sweep: { version: 1, name: plan.name, columns, results: points.flatMap(({ rows }) => rows) }, points };
}

export function sweepCsv({ columns, results }: Sweep): string {
  return csvLine(columns) + results.map((row) => csvLine(columns.map((column) => row[column]))).join("");
}
