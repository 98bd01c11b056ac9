import { sampleRoute } from "../../channel/route.js";
import type { Execution } from "../../evaluation/executor.js";
import { scenarioScoring } from "../../evaluation/settings.js";
import { sum } from "../../math/statistics.js";
import { parsePolicy } from "../../policies/spec.js";
import { calibratePolicy } from "../../tuning/constrained/calibrate.js";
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

export interface ColumnResult extends TableColumn {
  fixed: (TableEntry & { estimator: "avg" | "gels"; marginDb: number })[];
  /** The paper's problems 1, 2 and 3. */
  trellis: (TableEntry & { check?: LimitCheck })[];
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

/** The eight-cell table. All rows of a column meet the same drives, which the pricing of the limits has not seen. */
export async function studyTable(
  { eightCell, columns }: Setup,
  { runs, seed }: ReproduceSettings,
  { executor, onProgress }: Execution,
): Promise<TableStudy> {
  const results: ColumnResult[] = [];
  const total = columns.length * (2 * CONSTANT_MARGINS_DB.length + PAPER_PROBLEMS.length);
  let done = 0;
  for (const column of columns) {
    const { speedMps, delaySamples, maxOutage, maxHandover, weight } = column;
    const scenario = { ...eightCell, route: { ...eightCell.route, speedMps }, delaySamples };
    const scoring = scenarioScoring(scenario, { weight });
    const route = sampleRoute(scenario);
    const play = async (
      text: string,
      limited?: ["handover" | "outage", number],
    ): Promise<TableEntry & { check?: LimitCheck }> => {
      const policy = await calibratePolicy(parsePolicy(text), scenario, scoring, { seed });
      const findings = await simulatedFindings(route, { policy, scoring, seed }, runs, { executor });
      onProgress?.("Filling the table", ++done, total);
      return {
        handovers: sum(findings.handover),
        outages: sum(findings.outage),
        handoversError: findings.totalErrors.handover,
        outagesError: findings.totalErrors.outage,
        check: limited && checkLimit(findings[limited[0]], limited[1], runs),
      };
    };
    const fixed: ColumnResult["fixed"] = [];
    for (const estimator of ["gels", "avg"] as const) {
      for (const marginDb of CONSTANT_MARGINS_DB) {
        fixed.push({
          estimator,
          marginDb,
          ...(await play(`fixed:estimator=${estimator},window=${WINDOW},marginDb=${marginDb}`)),
        });
      }
    }
    const trellis = [
      await play(`trellis:maxOutage=${maxOutage}`, ["outage", maxOutage]),
      await play(`trellis:maxHandover=${maxHandover}`, ["handover", maxHandover]),
      await play("trellis"),
    ];
    results.push({ ...column, fixed, trellis });
  }
  return { runs, columns: results };
}

function checkLimit(shares: Float64Array, limit: number, runs: number): LimitCheck {
  const allowed = limit + REFUTING_ERRORS * Math.sqrt((limit * (1 - limit)) / runs) + 3 / runs;
  return { limit, peak: Math.max(...shares), samplesAbove: shares.filter((share) => share > allowed).length };
}

/** A problem's handovers and outages as shares of its fixed margin's, and the paper's shares at that speed. */
export function ratiosOf(
  column: ColumnResult,
  problem: number,
  estimator: "avg" | "gels",
): Record<"ours" | "paper", { handovers: number; outages: number }> & { met: boolean } {
  const { againstDb, handovers, outages } = PAPER_PROBLEMS[problem];
  const rival = column.fixed.find((row) => row.estimator === estimator && row.marginDb === againstDb) as TableEntry;
  const at = PAPER_SPEEDS_MPS.indexOf(column.speedMps);
  const ours = {
    handovers: column.trellis[problem].handovers / rival.handovers,
    outages: column.trellis[problem].outages / rival.outages,
  };
  const paper = { handovers: handovers[at], outages: outages[at] };
  return { ours, paper, met: ours.handovers <= paper.handovers && ours.outages <= paper.outages };
}
