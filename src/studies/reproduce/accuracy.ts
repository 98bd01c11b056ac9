import { EigenvalueDecomposition } from "ml-matrix";
import { approximateProfile } from "../../analysis/approximate.js";
import {
  APPROXIMATIONS,
  type Approximation,
  approximateBox,
  type Box,
  printedUpperBound,
} from "../../analysis/approximations.js";
import { exactProfile } from "../../analysis/exact.js";
import { PairMoments } from "../../analysis/moments.js";
import { createPair, type Pair } from "../../analysis/pair.js";
import { sampleRoute } from "../../channel/route.js";
import type { Execution } from "../../evaluation/executor.js";
import { normalBoxProbability } from "../../math/normal-box/probability.js";
import { analyze } from "../analyze/analyze.js";
import { pairSettings } from "./margins.js";
import { CONSTANT_MARGINS_DB, type ReproduceSettings, type Setup, STUDY_SIZES, WINDOW } from "./setup.js";

/** Handover probabilities by sample, for one constant margin. */
export interface AccuracyStudy {
  marginDb: number;
  travelledM: number[];
  exact: number[];
  exactError: number[];
  simulated: { runs: number; handover: number[]; error: number[] };
  studies: { dimensions: number; groupSize: number; handover: Record<Approximation, number[]> }[];
  /** Of the covariance of y at four samples in a row, by window. */
  conditionNumbers: { window: number; value: number }[];
  /** The term on which the printed form of UB2 lies furthest below the true probability. */
  printedBound: {
    window: number;
    marginDb: number;
    firstSample: number;
    samples: number;
    probability: number;
    printed: number;
    lower: number;
    upper: number;
  };
}

const TERM_SAMPLES = 4;
const RUNS_PER_TABLE_RUN = 200;

export async function studyAccuracy(
  { twoCell }: Setup,
  { tolerance, seed, runs }: ReproduceSettings,
  execution: Execution,
): Promise<AccuracyStudy> {
  const route = sampleRoute(twoCell);
  const pairWith = (window: number): Pair => createPair(route, pairSettings(twoCell, window));
  const pair = pairWith(WINDOW);
  const marginDb = CONSTANT_MARGINS_DB[1];
  const marginsDb = new Float64Array(pair.sampleCount).fill(marginDb);
  const exact = exactProfile(pair, marginsDb, { tolerance: tolerance / 4, seed });
  const studies = STUDY_SIZES.map(([dimensions, groupSize], at) => {
    execution.onProgress?.("Trying the approximations", at, STUDY_SIZES.length);
    const entries = APPROXIMATIONS.map((approximation) => [
      approximation,
      [...approximateProfile(pair, marginsDb, { approximation, dimensions, groupSize }, tolerance).handover],
    ]);
    return { dimensions, groupSize, handover: Object.fromEntries(entries) };
  });
  const policy = `fixed:window=${WINDOW},marginDb=${marginDb}`;
  const simulatedRuns = Math.min(1e6, RUNS_PER_TABLE_RUN * runs);
  const { samples } = await analyze(twoCell, { policy, method: "simulation", runs: simulatedRuns, seed }, execution);
  return {
    marginDb,
    travelledM: samples.map(({ travelledM }) => travelledM),
    exact: [...exact.handover],
    exactError: [...exact.errors.handover],
    simulated: {
      runs: simulatedRuns,
      handover: samples.map(({ handover }) => handover),
      error: samples.map(({ error }) => error),
    },
    studies,
    conditionNumbers: [1, WINDOW, 2 * WINDOW].map((window) => {
      const { covariance } = withinMargin(pairWith(window), pair.sampleCount - TERM_SAMPLES, marginDb);
      const { realEigenvalues } = new EigenvalueDecomposition(covariance, { assumeSymmetric: true });
      return { window, value: Math.max(...realEigenvalues) / Math.min(...realEigenvalues) };
    }),
    printedBound: worstPrintedBound(pairWith(1), CONSTANT_MARGINS_DB[2]),
  };
}

/** The event that y stays within the margin for a few samples. */
export function withinMargin(pair: Pair, firstSample: number, marginDb: number): Box {
  const moments = new PairMoments(pair, TERM_SAMPLES);
  const variables = Array.from({ length: TERM_SAMPLES }, (_, at) => ({ sample: firstSample + at }));
  return {
    mean: variables.map((variable) => moments.mean(variable)),
    covariance: moments.covariance(variables),
    lower: variables.map(() => -marginDb),
    upper: variables.map(() => marginDb),
  };
}

function worstPrintedBound(pair: Pair, marginDb: number): AccuracyStudy["printedBound"] {
  const terms = Array.from({ length: pair.sampleCount + 1 - TERM_SAMPLES }, (_, firstSample) => {
    const box = withinMargin(pair, firstSample, marginDb);
    const { probability } = normalBoxProbability({ ...box, tolerance: 1e-5 });
    const bounds = {
      printed: printedUpperBound(box),
      lower: approximateBox("lb2", box, 1),
      upper: approximateBox("ub2", box, 1),
    };
    return { window: pair.window, marginDb, firstSample, samples: TERM_SAMPLES, probability, ...bounds };
  });
  return terms.reduce((worst, term) =>
    term.printed / term.probability < worst.printed / worst.probability ? term : worst,
  );
}
