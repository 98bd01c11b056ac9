import { APPROXIMATIONS, type Approximation } from "../../analysis/approximations.js";
import { exactProfile } from "../../analysis/exact.js";
import { createPair, type PairSettings } from "../../analysis/pair.js";
import { Planner, type PlannerSettings } from "../../analysis/plan/planner.js";
import { limitedProblem, type Problem, type Schedule } from "../../analysis/plan/problem.js";
import { sampleRoute } from "../../channel/route.js";
import type { Scenario } from "../../channel/scenario.js";
import { type Execution, inlineExecutor, type Task } from "../../evaluation/executor.js";
import { sum } from "../../math/statistics.js";
import { type CurvePoint, paretoCurve } from "../plan/curve.js";
import {
  CONSTANT_MARGINS_DB,
  PAPER_HORIZON,
  PAPER_WEIGHT,
  type ReproduceSettings,
  type Setup,
  STUDY_SIZES,
  WINDOW,
  WINDOWS,
} from "./setup.js";

/** Margins and their exact probabilities, by sample. */
export interface Curves {
  marginsDb: number[];
  handover: number[];
  outage: number[];
  handovers: number;
  outages: number;
  /** By cell. */
  serving: number[][];
  handoverFrom: number[][];
  outageOn: number[][];
}

export interface ProblemStudy {
  /** With the usual window. */
  exact: Curves;
  bestConstant?: Curves;
  /** The margins that each approximation gives when it is taken at its word. */
  approximated: (Curves & { method: Approximation })[];
  /** Of the problems with a limit. */
  byWindow: (Curves & { window: number })[];
}

export interface MarginStudy {
  travelledM: number[];
  /** The sample at which the two mean levels are closest. */
  border: number;
  maxOutage: number;
  maxHandover: number;
  /** The paper's problems 1, 2 and 3. */
  problems: ProblemStudy[];
  /** Problem 3 with the paper's horizon, and nothing counted beyond it. */
  shortSighted: Curves;
  /** Constant margins with the usual window, and the middle one with each window. */
  byMargin: Curves[];
  byWindow: (Curves & { window: number })[];
  curve: CurvePoint[];
}

/** A constant margin, or a problem to solve. */
interface Job {
  window?: number;
  marginDb?: number;
  problem?: Problem;
  method?: Approximation;
  horizon?: number;
}

type Answer = { curves: Curves; constant?: Curves };
type Shared = { scenario: Scenario; planner: PlannerSettings };

export function pairSettings({ outageThresholdDbm, delaySamples }: Scenario, window = WINDOW): PairSettings {
  return { estimator: "avg", window, thresholdDbm: outageThresholdDbm, delaySamples };
}

function curvesOf({ marginsDb, profile }: Schedule): Curves {
  const lists = (rows: Float64Array[]): number[][] => rows.map((row) => [...row]);
  return {
    marginsDb: [...marginsDb],
    handover: [...profile.handover],
    outage: [...profile.outage],
    handovers: sum(profile.handover),
    outages: sum(profile.outage),
    serving: lists(profile.serving),
    handoverFrom: lists(profile.handoverFrom),
    outageOn: lists(profile.outageOn),
  };
}

export const marginTask: Task<Shared, Job, Answer> = {
  moduleUrl: import.meta.url,
  name: "marginTask",
  prepare({ scenario, planner: settings }) {
    const route = sampleRoute(scenario);
    return ({ window, marginDb = CONSTANT_MARGINS_DB[1], problem, method, horizon = settings.horizon }) => {
      const pair = createPair(route, pairSettings(scenario, window));
      const evaluate = (marginsDb: Float64Array, tolerance: number): Answer => ({
        curves: curvesOf({ marginsDb, profile: exactProfile(pair, marginsDb, { tolerance, seed: settings.seed }) }),
      });
      const constantDb = new Float64Array(pair.sampleCount).fill(marginDb);
      if (!problem) return evaluate(constantDb, settings.tolerance / 2);
      const planner = new Planner(pair, { ...settings, horizon });
      const [dimensions, groupSize] = STUDY_SIZES[0];
      // Of these, only the margins and the totals are shown.
      if (method)
        return evaluate(
          planner.searchOn({ approximation: method, dimensions, groupSize }, problem, constantDb),
          3 * settings.tolerance,
        );
      if (horizon !== settings.horizon) return { curves: curvesOf(planner.sketch(problem.weight)) };
      const solution = planner.solve(problem);
      if ("closest" in solution)
        throw new Error(`a window of ${pair.window} cannot keep the limit ${problem.limit?.most}`);
      return { curves: curvesOf(solution), constant: solution.constant && curvesOf(solution.constant) };
    };
  },
};

/** The paper's two-cell experiments: h(n) for each problem, and the probabilities by window, margin and weight. */
export async function studyMargins(
  { twoCell: scenario, maxOutage, maxHandover }: Setup,
  { tolerance, seed }: ReproduceSettings,
  execution: Execution,
): Promise<MarginStudy> {
  const { executor = inlineExecutor, onProgress } = execution;
  const { layout, meanDbm, stepM } = sampleRoute(scenario);
  const planner = { maxMarginDb: 20, horizon: Number.POSITIVE_INFINITY, tolerance, seed };
  const problems = [
    limitedProblem("outage", maxOutage),
    limitedProblem("handover", maxHandover),
    { weight: PAPER_WEIGHT },
  ];
  const plans = problems.map((problem) =>
    (problem.limit ? WINDOWS : [WINDOW]).map((window): Job => ({ problem, window })),
  );
  const approximated = problems.map((problem) => APPROXIMATIONS.map((method): Job => ({ problem, method })));
  const shortSighted: Job = { problem: problems[2], horizon: PAPER_HORIZON };
  const byMargin = CONSTANT_MARGINS_DB.map((marginDb): Job => ({ marginDb }));
  const byWindow = WINDOWS.map((window): Job => ({ window }));

  // The quick jobs go first, since an executor starts its threads only after some work.
  const jobs = [...byMargin, ...byWindow, ...plans.flat(), ...approximated.flat(), shortSighted];
  const answers: Answer[] = [];
  await executor.run(marginTask, { scenario, planner }, jobs, (answer) => {
    answers.push(answer);
    onProgress?.("Planning margins", answers.length, jobs.length);
  });
  const answerTo = (job: Job): Answer => answers[jobs.indexOf(job)];
  const withWindow = (job: Job): Curves & { window: number } => ({
    window: job.window ?? WINDOW,
    ...answerTo(job).curves,
  });

  const gapsDb = Array.from({ length: layout.sampleCount }, (_, sample) =>
    Math.abs(meanDbm[2 * sample] - meanDbm[2 * sample + 1]),
  );
  return {
    travelledM: gapsDb.map((_, sample) => sample * stepM),
    border: gapsDb.indexOf(Math.min(...gapsDb)),
    maxOutage,
    maxHandover,
    problems: plans.map((windows, at) => {
      const { curves, constant } = answerTo(windows.find(({ window }) => window === WINDOW) as Job);
      return {
        exact: curves,
        bestConstant: constant,
        approximated: approximated[at].map((job, index) => ({
          method: APPROXIMATIONS[index],
          ...answerTo(job).curves,
        })),
        byWindow: windows.length > 1 ? windows.map(withWindow) : [],
      };
    }),
    shortSighted: answerTo(shortSighted).curves,
    byMargin: byMargin.map((job) => answerTo(job).curves),
    byWindow: byWindow.map(withWindow),
    curve: await paretoCurve({ scenario, pair: pairSettings(scenario), planner }, execution),
  };
}
