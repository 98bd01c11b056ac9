import type { Profile } from "../profile.js";
import type { Forecast } from "./forecast.js";
import type { Goal } from "./goal.js";

export interface Search {
  forecast: Forecast;
  maxMarginDb: number;
  /** Samples over which a margin's effect is counted, its own included. */
  horizon: number;
  /** A margin is moved by at most this much in a pass that looks only near it. */
  stepDb: number;
  onPass?: () => void;
}

/** Margins that a wide pass tries, spread over the whole range. */
const WIDE_CANDIDATES = 7;
const SUBSTEPS = 64;

/**
 * The receding horizon, pass after pass. At each sample in turn, it takes the margin whose branches through the trellis
 * cost least over the horizon, with the later margins as the last pass left them.
 */
export function improve(search: Search, goal: Goal, startDb: Float64Array, passes: number): Float64Array {
  const marginsDb = startDb.slice();
  for (let pass = 0; pass < passes; pass++) {
    const profile = search.forecast.load(marginsDb);
    goal.adapt?.(profile, pass / passes);
    const isWide = pass < 0.6 * passes && pass % 4 === 1;
    for (let sample = 0; sample < marginsDb.length; sample++) {
      marginsDb[sample] = chooseMargin(search, goal, profile, sample, marginsDb[sample], isWide);
      search.forecast.commit(sample, marginsDb[sample]);
    }
    search.onPass?.();
  }
  return marginsDb.map(roundMargin);
}

/** To a thousandth of a decibel, and never upwards past the greatest margin. */
export const roundMargin = (valueDb: number): number => Math.max(0, Math.floor(1000 * valueDb + 1e-6) / 1000);

/** In rising order, with the margin itself among them. */
export function candidatesAround({ maxMarginDb, stepDb }: Search, marginDb: number, isWide: boolean): number[] {
  // At an end of the range, both others lie on one side.
  const offsets = marginDb < stepDb / 2 ? [0, 1, 2] : marginDb > maxMarginDb - stepDb / 2 ? [-2, -1, 0] : [-1, 0, 1];
  const near = offsets.map((offset) => Math.min(maxMarginDb, Math.max(0, marginDb + offset * stepDb)));
  const far = Array.from(
    { length: isWide ? WIDE_CANDIDATES : 0 },
    (_, at) => (maxMarginDb * at) / (WIDE_CANDIDATES - 1),
  );
  return [...far.filter((value) => value < near[0] - 1e-6), ...near, ...far.filter((value) => value > near[2] + 1e-6)];
}

/** Also adds the chosen margin's effect to `profile`. */
function chooseMargin(
  search: Search,
  goal: Goal,
  profile: Profile,
  sample: number,
  presentDb: number,
  isWide: boolean,
): number {
  const candidatesDb = candidatesAround(search, presentDb, isWide);
  const responses = search.forecast.respond(sample, candidatesDb, search.horizon);
  const present = responses[candidatesDb.indexOf(presentDb)];
  const steps = present.handover.length;
  const trial = { handover: new Float64Array(steps), outage: new Float64Array(steps) };
  // Between candidates, each probability follows the parabola through the three around `middle`.
  const costAt = (marginDb: number, middle: number): number => {
    const [a, b, c] = [candidatesDb[middle - 1], candidatesDb[middle], candidatesDb[middle + 1]];
    const first = ((marginDb - b) * (marginDb - c)) / ((a - b) * (a - c));
    const third = ((marginDb - a) * (marginDb - b)) / ((c - a) * (c - b));
    for (const measure of ["handover", "outage"] as const) {
      const [low, mid, high] = [
        responses[middle - 1][measure],
        responses[middle][measure],
        responses[middle + 1][measure],
      ];
      const [base, values, now] = [present[measure], trial[measure], profile[measure]];
      for (let step = 0; step < steps; step++) {
        const response = mid[step] + first * (low[step] - mid[step]) + third * (high[step] - mid[step]);
        values[step] = now[sample + step] + (response - base[step]);
      }
    }
    let cost = 0;
    for (let step = 0; step < steps; step++) cost += goal.cost(sample + step, trial.handover[step], trial.outage[step]);
    return cost;
  };
  const middleOf = (index: number): number => Math.min(candidatesDb.length - 2, Math.max(1, index));

  let bestDb = presentDb;
  let middle = middleOf(candidatesDb.indexOf(presentDb));
  let least = costAt(bestDb, middle);
  const consider = (marginDb: number, around: number): void => {
    const cost = costAt(marginDb, around);
    if (cost < least - 1e-12) [bestDb, middle, least] = [marginDb, around, cost];
  };
  for (const [index, marginDb] of candidatesDb.entries()) consider(marginDb, middleOf(index));
  const [lowDb, highDb] = [candidatesDb[middle - 1], candidatesDb[middle + 1]];
  for (let reachDb = (highDb - lowDb) / 4; reachDb > search.stepDb / SUBSTEPS; reachDb /= 2) {
    for (const marginDb of [bestDb - reachDb, bestDb + reachDb])
      consider(Math.min(highDb, Math.max(lowDb, marginDb)), middle);
  }
  costAt(bestDb, middle);
  profile.handover.set(trial.handover, sample);
  profile.outage.set(trial.outage, sample);
  return bestDb;
}
