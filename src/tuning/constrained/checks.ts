import { createPlayer } from "../../evaluation/players.js";
import { simulateProfile } from "../../evaluation/profile.js";
import { InputError } from "../../input/error.js";
import type { PolicySpec } from "../../policies/spec.js";
import { RouteBelief, withKnownGround } from "../../policies/trellis/scenario/belief.js";
import { slotOf } from "../../trace/drive.js";
import type { Problem } from "./pricing.js";

/** Fresh drives refute a limit when they pass it by this many standard errors; every sample is a test of its own. */
const REFUTING_ERRORS = 5;
const VERIFYING_SHARE = 1 / 4;

/** `floor` holds, by sample of the decision, the limited probability at the highest price. */
export function refuseIfImpossible(problem: Problem, floor: readonly number[], source: string): void {
  const { route, scoring, objective, limit } = problem;
  const { layout } = route;
  const truth = new RouteBelief(withKnownGround(route), scoring);
  const undecided = objective === "handovers" ? Math.min(scoring.delaySamples, layout.sampleCount) : 0;
  const startSlot = slotOf(layout, 0, layout.startCell);
  const early = Array.from({ length: undecided }, (_, sample) => truth.outageUnseen(sample, startSlot));
  const least = [...early, ...floor].slice(0, layout.sampleCount);
  const worst = highestAt(least);
  if (least[worst] <= limit) return;
  const cause =
    objective === "outages"
      ? "cells that go out of reach force a handover"
      : worst < undecided
        ? "no decision has taken effect yet, and the first cell has an outage"
        : "even the most promising cell has an outage";
  const fault = `${limitText(problem)} cannot be kept: ${placeText(problem, worst)}, ${cause} with probability`;
  const mend = `The tightest limit that can be kept is ${roundUp(least[worst])}.`;
  throw new InputError(`${fault} ${least[worst].toPrecision(3)}. ${mend}`, { source });
}

/** Plays the finished policy on drives that the pricing has not seen. */
export function verify(problem: Problem, policy: PolicySpec, source: string): void {
  const { route, scoring, objective, limit, drives, seed } = problem;
  const runs = Math.ceil(VERIFYING_SHARE * drives);
  const player = createPlayer(policy, { ...scoring, route });
  const profile = simulateProfile(route, player, { ...scoring, runs, seed, purpose: "validation" });
  const shares = objective === "handovers" ? profile.outage : profile.handover;
  const worst = highestAt(shares);
  const allowed = limit + REFUTING_ERRORS * (Math.sqrt((limit * (1 - limit)) / runs) + 1 / runs);
  if (shares[worst] <= allowed) return;
  const found = `${placeText(problem, worst)}, ${runs} fresh drives gave ${shares[worst].toPrecision(3)}`;
  throw new InputError(`${limitText(problem)} was not kept: ${found}. Try ${roundUp(shares[worst])}.`, { source });
}

function highestAt(values: ArrayLike<number>): number {
  let highest = 0;
  for (let index = 1; index < values.length; index++) if (values[index] > values[highest]) highest = index;
  return highest;
}

const limitText = ({ objective, limit }: Problem): string =>
  `${objective === "handovers" ? "maxOutage" : "maxHandover"}=${limit}`;

const placeText = ({ route }: Problem, sample: number): string =>
  `at sample ${sample}, ${Math.round(sample * route.stepM)} m along the route`;

/** To two digits, and a little above, since another limit brings slightly other prices. */
function roundUp(probability: number): number {
  const unit = 10 ** (Math.floor(Math.log10(probability)) - 1);
  return Math.min(1, Number((Math.ceil((1.005 * probability) / unit) * unit).toPrecision(2)));
}
