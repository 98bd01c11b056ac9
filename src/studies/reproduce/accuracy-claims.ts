import { APPROXIMATIONS, type Approximation } from "../../analysis/approximations.js";
import type { AccuracyStudy } from "./accuracy.js";
import { type Claim, claim, listed, meanDistance } from "./claim.js";

/** An error that changes by less than this share is not affected. */
const SAME_ERROR = 0.1;
const WELL_CONDITIONED = 30;
/** The integrals inside an approximation have errors of their own. */
const GROUP_ERROR = 1e-4;

export function accuracyClaims(study: AccuracyStudy): Claim[] {
  const { exact, exactError, simulated, studies, conditionNumbers, printedBound } = study;
  const [, smaller, larger, smallest] = studies;
  type Sized = AccuracyStudy["studies"][number];
  const errorOf = ({ handover }: Sized, method: Approximation): number => meanDistance(handover[method], exact);
  const count = ({ handover }: Sized, method: Approximation, side: 1 | -1): number =>
    handover[method].filter((value, at) => side * (value - exact[at]) > exactError[at] + GROUP_ERROR).length;
  const sizes = studies.map(({ dimensions, groupSize }) => `(${dimensions}, ${groupSize})`).join(", ");
  const others = APPROXIMATIONS.filter((method) => method !== "b1");
  const nextBest = studies.map((sized) => Math.min(...others.map((method) => errorOf(sized, method))));
  const growth = (method: Approximation): number => errorOf(larger, method) / errorOf(smaller, method) - 1;
  const misses = exact.filter(
    (value, at) => Math.abs(value - simulated.handover[at]) > exactError[at] + simulated.error[at],
  ).length;
  const crossings = [count(smallest, "ub2", -1), count(smallest, "lb2", 1)];
  const { probability, printed, lower, upper } = printedBound;
  return [
    claim(
      "analysis-accurate",
      "The analysis agrees with simulation.",
      [misses <= 0.01 * exact.length],
      `Against ${simulated.runs.toLocaleString("en-US")} drives, the handover probability is off by ${meanDistance(exact, simulated.handover).toPrecision(2)} on average, and by more than the two errors at ${misses} of ${exact.length} samples.`,
    ),
    claim(
      "b1-best",
      "B1 is the best of the approximations.",
      studies.map((sized, at) => errorOf(sized, "b1") < nextBest[at]),
      `Mean error at (k, m) = ${sizes}: ${listed(
        studies.map((sized) => errorOf(sized, "b1")),
        4,
      )}; of the next best: ${listed(nextBest, 4)}.`,
    ),
    claim(
      "accuracy-by-size",
      `As k grows from ${smaller.dimensions} to ${larger.dimensions}, LB2, UB2 and UB3 get worse, and B1 does not.`,
      [...others.map((method) => growth(method) > SAME_ERROR), growth("b1") <= SAME_ERROR],
      `The mean error changes by ${APPROXIMATIONS.map((method) => `${Math.round(100 * growth(method))}% for ${method.toUpperCase()}`).join(", ")}. Within ${100 * SAME_ERROR}% counts as no change.`,
    ),
    claim(
      "b1-side",
      "B1 lies above the exact value in the first three studies, and below it in the last.",
      studies.map((sized) => count(sized, "b1", sized === smallest ? 1 : -1) <= 0.05 * exact.length),
      `Of ${exact.length} samples, it is above at ${studies.map((sized) => count(sized, "b1", 1)).join(", ")} and below at ${studies.map((sized) => count(sized, "b1", -1)).join(", ")}.`,
    ),
    claim(
      "bounds-change-sides",
      "In the last study, approximation 2 changes sides along the route.",
      [crossings[0] + crossings[1] > 0],
      `Once corrected, UB2 is below the exact value at ${crossings[0]} samples, and LB2 above it at ${crossings[1]}.`,
    ),
    claim(
      "printed-bound",
      "The lemma of approximation 2, as printed, is a bound.",
      [printed >= probability],
      `For |y| <= ${printedBound.marginDb} dB at ${printedBound.samples} samples from sample ${printedBound.firstSample} on, with a window of ${printedBound.window}, the printed upper bound is ${printed.toPrecision(3)} and the probability ${probability.toPrecision(3)}. Corrected, the bounds are ${lower.toPrecision(3)} and ${upper.toPrecision(3)}.`,
    ),
    claim(
      "well-conditioned",
      "The covariance of y is well conditioned.",
      conditionNumbers.map(({ value }) => value <= WELL_CONDITIONED),
      `Over four samples, with windows of ${conditionNumbers.map(({ window }) => window).join(", ")}, the condition number is ${listed(
        conditionNumbers.map(({ value }) => value),
        0,
      )}. Up to ${WELL_CONDITIONED} counts as well conditioned.`,
    ),
  ];
}
