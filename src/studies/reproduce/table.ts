import { sampleRoute } from "../../channel/route.js";
import type { Scenario } from "../../channel/scenario.js";
import type { Execution } from "../../evaluation/executor.js";
import { scenarioScoring } from "../../evaluation/settings.js";
import { sum } from "../../math/statistics.js";
import { parsePolicy } from "../../policies/spec.js";
import { calibratePolicy } from "../../tuning/constrained/calibrate.js";
import type { Findings } from "../analyze/analysis.js";
import { simulatedFindings } from "../analyze/simulated.js";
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

export interface TrellisEntry extends TableEntry {
  /** From 0, for the paper's problems 1, 2 and 3. */
  problem: number;
  /** The limit, or the weight. */
  setting: number;
  check?: LimitCheck;
}

export interface ColumnResult extends TableColumn {
  fixed: (TableEntry & { estimator: "avg" | "gels"; marginDb: number })[];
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
export const PAPER_SPEEDS_MPS = [5, 20, 40];
export const PAPER_PROBLEMS = [
  { againstDb: 4, handovers: [1.1 / 2.2, 1.5 / 2.9, 2.1 / 3.8], outages: [9.1 / 15.2, 10.2 / 16.4, 11.7 / 18.5] },
  { againstDb: 2, handovers: [2.1 / 2.6, 2.8 / 3.5, 3.5 / 4.8], outages: [5.3 / 11.5, 5.9 / 13.6, 6.5 / 16.8] },
  { againstDb: 2, handovers: [1.6 / 2.6, 2.4 / 3.5, 2.9 / 4.8], outages: [5.8 / 11.5, 6.6 / 13.6, 7.1 / 16.8] },
];

/** Thousands of samples are tested at once, so each is allowed this many standard errors. */
const REFUTING_ERRORS = 5;

const NEARBY_FACTORS = [0.85, 1.15];
export const SETTING_KEYS = ["maxOutage", "maxHandover", "weight"] as const;
const LIMITED = ["outage", "handover"] as const;

/** The eight-cell table. All rows of a column meet the same drives, which the pricing of the limits has not seen. */
export async function studyTable(
  { eightCell, columns }: Setup,
  settings: ReproduceSettings,
  { executor, onProgress }: Execution,
): Promise<TableStudy> {
  const results: ColumnResult[] = [];
  for (const column of columns) {
    onProgress?.("Filling the table", results.length, columns.length);
    const { speedMps, delaySamples } = column;
    results.push(
      await fillColumn({ ...eightCell, route: { ...eightCell.route, speedMps }, delaySamples }, column, settings, {
        executor,
      }),
    );
  }
  return { runs: settings.runs, columns: results };
}

async function fillColumn(
  scenario: Scenario,
  column: TableColumn,
  { runs, seed }: ReproduceSettings,
  execution: Execution,
): Promise<ColumnResult> {
  const scoring = scenarioScoring(scenario);
  const route = sampleRoute(scenario);
  const play = async (text: string): Promise<Findings> => {
    const policy = await calibratePolicy(parsePolicy(text), scenario, scoring, { seed });
    return simulatedFindings(route, { policy, scoring, seed }, runs, execution);
  };
  const playTrellis = async (problem: number, setting: number): Promise<TrellisEntry> => {
    const findings = await play(`trellis:${SETTING_KEYS[problem]}=${setting}`);
    const check = problem < LIMITED.length ? checkLimit(findings[LIMITED[problem]], setting, runs) : undefined;
    return { problem, setting, ...entryOf(findings), check };
  };

  const result: ColumnResult = { ...column, fixed: [], trellis: [], nearby: [] };
  for (const estimator of ["gels", "avg"] as const) {
    for (const marginDb of CONSTANT_MARGINS_DB) {
      const findings = await play(`fixed:estimator=${estimator},window=${WINDOW},marginDb=${marginDb}`);
      result.fixed.push({ estimator, marginDb, ...entryOf(findings) });
    }
  }
  for (const [problem, key] of SETTING_KEYS.entries()) {
    const entry = await playTrellis(problem, column[key]);
    result.trellis.push(entry);
    if (column.delaySamples > 0 || ratiosOf(result, entry, "avg").met) continue;
    for (const factor of NEARBY_FACTORS)
      result.nearby.push(await playTrellis(problem, Number((factor * column[key]).toPrecision(2))));
  }
  return result;
}

function entryOf({ handover, outage, totalErrors }: Findings): TableEntry {
  return {
    handovers: sum(handover),
    outages: sum(outage),
    handoversError: totalErrors.handover,
    outagesError: totalErrors.outage,
  };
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
