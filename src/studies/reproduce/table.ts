import { sampleRoute } from "../../channel/route.js";
import type { Scenario } from "../../channel/scenario.js";
import { type Execution, inlineExecutor, type Task } from "../../evaluation/executor.js";
import { scenarioScoring } from "../../evaluation/settings.js";
import { sum } from "../../math/statistics.js";
import { parsePolicy } from "../../policies/spec.js";
import { calibratePolicy } from "../../tuning/constrained/calibrate.js";
import { simulateHere } from "../analyze/simulated.js";
import { CONSTANT_MARGINS_DB, type ReproduceSettings, type Setup, type TableColumn, WINDOW } from "./setup.js";

/** Means for one drive. An error is three standard errors. */
export interface TableEntry {
  handovers: number;
  outages: number;
  handoversError: number;
  outagesError: number;
}

export interface LimitCheck {
  limit: number;
  /** The highest share of the drives at any sample, which sampling error lifts above the probability. */
  peak: number;
  /** Samples whose share passes the limit by more than sampling error explains. */
  samplesAbove: number;
}

export interface FixedEntry extends TableEntry {
  estimator: "avg" | "gels";
  marginDb: number;
}

export interface TrellisEntry extends TableEntry {
  /** From 0, for the paper's problems 1, 2 and 3. */
  problem: number;
  /** The limit, or the weight. */
  setting: number;
  check?: LimitCheck;
}

export interface ColumnResult extends TableColumn {
  fixed: FixedEntry[];
  /** One for each problem. */
  trellis: TrellisEntry[];
  /** Where a problem misses the paper's ratios at delay 0: how far a lower and a higher setting get. */
  nearby: TrellisEntry[];
}

export interface TableStudy {
  runs: number;
  columns: ColumnResult[];
}

/** The paper's own table: handovers and outages at 5, 20 and 40 m/s, with the margin that each problem is set against. */
const PAPER_SPEEDS_MPS = [5, 20, 40];
export const PAPER_PROBLEMS = [
  { againstDb: 4, handovers: [1.1 / 2.2, 1.5 / 2.9, 2.1 / 3.8], outages: [9.1 / 15.2, 10.2 / 16.4, 11.7 / 18.5] },
  { againstDb: 2, handovers: [2.1 / 2.6, 2.8 / 3.5, 3.5 / 4.8], outages: [5.3 / 11.5, 5.9 / 13.6, 6.5 / 16.8] },
  { againstDb: 2, handovers: [1.6 / 2.6, 2.4 / 3.5, 2.9 / 4.8], outages: [5.8 / 11.5, 6.6 / 13.6, 7.1 / 16.8] },
];

/** Thousands of samples are tested at once, so each is allowed this many standard errors. */
const REFUTING_ERRORS = 5;

/** By problem. A weight acts far more sharply than a limit. */
const NEARBY_FACTORS = [
  [0.85, 1.15],
  [0.85, 1.15],
  [0.95, 1.05],
];
/** Pricing takes most of the time. Rows that are not held to the paper's ratios are priced on this share of the drives. */
const SIDE_EFFORT = 1 / 4;
export const SETTING_KEYS = ["maxOutage", "maxHandover", "weight"] as const;
const LIMITED = ["outage", "handover"] as const;

/** One row of one column. */
interface Job {
  column: TableColumn;
  row: Pick<FixedEntry, "estimator" | "marginDb"> | Pick<TrellisEntry, "problem" | "setting">;
  effort: number;
}

export const tableTask: Task<{ eightCell: Scenario; runs: number; seed: number }, Job, FixedEntry | TrellisEntry> = {
  moduleUrl: import.meta.url,
  name: "tableTask",
  prepare:
    ({ eightCell, runs, seed }) =>
    ({ column: { speedMps, delaySamples }, row, effort }) => {
      const scenario = { ...eightCell, route: { ...eightCell.route, speedMps }, delaySamples };
      const scoring = scenarioScoring(scenario);
      const text =
        "problem" in row
          ? `trellis:${SETTING_KEYS[row.problem]}=${row.setting}`
          : `fixed:estimator=${row.estimator},window=${WINDOW},marginDb=${row.marginDb}`;
      const policy = calibratePolicy(parsePolicy(text), scenario, scoring, { seed, effort, checked: true });
      const findings = simulateHere(sampleRoute(scenario), { policy, scoring, seed }, runs);
      const { handover, outage, totalErrors } = findings;
      const entry = {
        handovers: sum(handover),
        outages: sum(outage),
        handoversError: totalErrors.handover,
        outagesError: totalErrors.outage,
      };
      if (!("problem" in row && row.problem < LIMITED.length)) return { ...row, ...entry };
      return { ...row, ...entry, check: checkLimit(findings[LIMITED[row.problem]], row.setting, runs) };
    },
};

/** The eight-cell table. All rows of a column meet the same drives, which the pricing of the limits has not seen. */
export async function studyTable(
  { eightCell, columns }: Setup,
  { runs, seed }: ReproduceSettings,
  { executor = inlineExecutor, onProgress }: Execution,
): Promise<TableStudy> {
  const results = columns.map((column): ColumnResult => ({ ...column, fixed: [], trellis: [], nearby: [] }));
  const fill = async (
    list: "fixed" | "trellis" | "nearby",
    rowsOf: (column: ColumnResult) => Job["row"][],
  ): Promise<void> => {
    const jobs = results.flatMap((column) => {
      const effort = list === "trellis" && column.delaySamples === 0 ? 1 : SIDE_EFFORT;
      return rowsOf(column).map((row) => ({ column, row, effort }));
    });
    let done = 0;
    await executor.run(tableTask, { eightCell, runs, seed }, jobs, (entry) => {
      (jobs[done++].column[list] as TableEntry[]).push(entry);
      onProgress?.(`Filling the table's ${list} rows`, done, jobs.length);
    });
  };
  await fill("fixed", () =>
    (["gels", "avg"] as const).flatMap((estimator) => CONSTANT_MARGINS_DB.map((marginDb) => ({ estimator, marginDb }))),
  );
  await fill("trellis", (column) => SETTING_KEYS.map((key, problem) => ({ problem, setting: column[key] })));
  await fill("nearby", (column) =>
    column.trellis
      .filter((entry) => column.delaySamples === 0 && !ratiosOf(column, entry, "avg").met)
      .flatMap(({ problem, setting }) =>
        NEARBY_FACTORS[problem].map((factor) => ({ problem, setting: Number((factor * setting).toPrecision(2)) })),
      ),
  );
  return { runs, columns: results };
}

function checkLimit(shares: Float64Array, limit: number, runs: number): LimitCheck {
  const allowed = limit + REFUTING_ERRORS * Math.sqrt((limit * (1 - limit)) / runs) + 3 / runs;
  return { limit, peak: Math.max(...shares), samplesAbove: shares.filter((share) => share > allowed).length };
}

/** A problem's handovers and outages as shares of its fixed margin's, and the paper's shares at that speed. */
export function ratiosOf(
  column: ColumnResult,
  entry: TrellisEntry,
  estimator: "avg" | "gels",
): Record<"ours" | "paper", { handovers: number; outages: number }> & { met: boolean } {
  const { againstDb, handovers, outages } = PAPER_PROBLEMS[entry.problem];
  const rival = column.fixed.find((row) => row.estimator === estimator && row.marginDb === againstDb) as TableEntry;
  const at = PAPER_SPEEDS_MPS.indexOf(column.speedMps);
  const ours = {
    handovers: entry.handovers / rival.handovers,
    outages: entry.outages / rival.outages,
  };
  const paper = { handovers: handovers[at], outages: outages[at] };
  return { ours, paper, met: ours.handovers <= paper.handovers && ours.outages <= paper.outages };
}
