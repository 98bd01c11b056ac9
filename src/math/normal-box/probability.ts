import { InputError } from "../../input/error.js";
import { RandomStream } from "../random.js";
import { checkBox, type NormalBox, type StandardBox, standardise } from "./box.js";
import { LatticeRule, SHIFTS } from "./lattice-rule.js";
import { type Estimate, integrateStages } from "./quadrature.js";
import { type Separation, separateByComponents, separateInOrder } from "./separation.js";
import { minimaxTilt } from "./tilt.js";

export interface NormalBoxOptions extends NormalBox {
  /** The absolute error to reach; 1e-4 if left out. A small probability is also refined to 1% of itself. */
  tolerance?: number;
  /** Fixes the random shifts, which are used above three dimensions; 1 if left out. */
  seed?: number;
  /** The integration gives up before it passes this many points; ten million if left out. */
  maxPoints?: number;
}

export interface NormalBoxResult {
  probability: number;
  /** The true value lies within this of `probability`, in at least 99 of 100 calls. */
  error: number;
  /** Whether `error` is within the tolerance. */
  converged: boolean;
}

const RELATIVE_TOLERANCE = 0.01;
/** Below this, drawing from shifted means is worth its set-up. */
const TILT_BELOW = 0.2;
/** Below this, only tilted draws meet the box often enough to know their own error. */
const RARE = 1e-3;
const FRUITLESS_POINTS = 2 ** 13;
const MOST_LINES_FOR_QUADRATURE = 16;

/** Pr[lower < Y <= upper] for a Gaussian vector Y. The covariance may be singular. */
export function normalBoxProbability(options: NormalBoxOptions): NormalBoxResult {
  const { tolerance = 1e-4, seed = 1, maxPoints = 1e7 } = options;
  const refuse = (problem: string): InputError => new InputError(problem, { source: "normalBoxProbability" });
  if (!(Number.isFinite(tolerance) && tolerance > 0)) throw refuse(`tolerance is ${tolerance}, but must be above 0.`);
  if (!Number.isInteger(seed)) throw refuse(`seed is ${seed}, but must be a whole number.`);
  if (!(maxPoints >= 1 && maxPoints <= 1e10)) throw refuse(`maxPoints is ${maxPoints}, but must be from 1 to 1e10.`);
  checkBox(options);
  const { probability, error } = integrateBox(options, tolerance, seed, maxPoints);
  return { probability, error, converged: error <= tolerance };
}

/** The same for a box that is known to be valid. */
export function integrateBox(box: NormalBox, tolerance: number, seed = 1, maxPoints = 1e7): Estimate {
  const standard = standardise(box);
  if (!standard || standard.lower.length === 0) return { probability: standard ? 1 : 0, error: 0 };
  const separation = separateInOrder(standard);
  const { stages } = separation;
  const size = standard.lower.length;
  const { probability, error } =
    size <= 3 || stages.length === 1 || (stages.length === 2 && size <= MOST_LINES_FOR_QUADRATURE)
      ? integrateStages(stages, tolerance / (stages.length === 2 ? 1000 : 10), RELATIVE_TOLERANCE / 10)
      : sample(standard, separation, tolerance, seed, maxPoints);
  return { probability: Math.min(1, probability), error: error + separation.error + 1e-13 * probability };
}

function sample(
  box: StandardBox,
  { stages, guess }: Separation,
  tolerance: number,
  seed: number,
  maxPoints: number,
): Estimate {
  const random = new RandomStream(seed);
  const useTables = tolerance >= 1e-6 * stages.length;
  // By how much a rule's error still has to fall.
  const excess = ({ probability, error }: LatticeRule): number =>
    probability > 0 ? error / Math.min(tolerance, RELATIVE_TOLERANCE * probability) : Infinity;
  const canGoOn = ({ points, probability }: LatticeRule): boolean =>
    2 * SHIFTS * points <= maxPoints && (probability > 0 || points < FRUITLESS_POINTS);

  let rule = new LatticeRule(stages, random, useTables, guess < TILT_BELOW ? minimaxTilt(stages) : undefined);
  rule.refine();
  if (canGoOn(rule)) rule.refine();
  if (excess(rule) > (guess < TILT_BELOW ? 8 : 2) && (rule.probability > RARE || rule.probability === 0)) {
    // Neither separation is always better, so they race for as long as that is cheap beside the work ahead.
    let rival = new LatticeRule(separateByComponents(box), random, useTables);
    do {
      if (canGoOn(rule)) rule.refine();
      while (rival.points < rule.points) rival.refine();
      if (excess(rival) < excess(rule)) [rule, rival] = [rival, rule];
    } while (excess(rule) > 6 && excess(rival) <= 3 * excess(rule) && canGoOn(rule));
  }
  while (
    (excess(rule) > 1 || rule.points < rule.leastPoints * Math.min(1, 0.25 + 3 * rule.probability)) &&
    canGoOn(rule)
  )
    rule.refine();
  if (rule.probability > 0) return rule;
  // Where no point met the box, all that is known is that it is too small to have been hit.
  return { probability: 0, error: (5 * integrateStages([stages[0]], 1, 1).probability) / (SHIFTS * rule.points) };
}
