import type { Interval } from "../../math/statistics.js";
import { LOGGED } from "../../policies/spec.js";
import { excess, type Goal } from "../../tuning/a3/goal.js";
import type { A3Tuning, Finding, Outcome } from "./tuning.js";

type Evidence = Pick<A3Tuning, "settings" | "samples" | "present" | "validation">;

/** Sums of weights carry rounding, which must not pass for a difference. */
const TIE = 1e-9;
const showsGain = (difference: Interval | undefined): boolean => difference !== undefined && difference.high < -TIE;
const percent = (share: number): string => `${Math.abs(100 * share).toFixed(Math.abs(share) < 0.095 ? 1 : 0)}%`;

/** A gain is claimed only where its interval leaves out zero, at both delays where the true one is unknown. */
export function findingOf({ settings, samples, validation }: Evidence): Finding {
  const { before, after, difference, otherDelay } = validation;
  const passes = (outcome: Outcome): boolean => excess(settings, { ...outcome, samples }) > 0;
  if (passes(after)) return "limit-passed";
  if (showsGain(difference)) return !otherDelay || showsGain(otherDelay.difference) ? "gain" : "one-delay";
  if (passes(before)) return "price-of-limit";
  if (!difference) return "too-little-data";
  return difference.low > TIE ? "loss" : "noise";
}

export function verdictOf(evidence: Evidence, finding: Finding): string {
  const { settings, present, validation } = evidence;
  const { by, before, after, difference, otherDelay } = validation;
  const where = by === "fresh drives" ? "on fresh drives" : `on ${by} that the search did not see`;
  const rival = present === LOGGED ? "the logged network" : "the present settings";
  const result = `tuned A3 ${changeText(evidence, after)} ${after.cost === before.cost ? "as" : "than"} ${rival}${intervalText(difference, before, settings.limit)}`;
  const keep = `Keep the present settings, or ${by === "fresh drives" ? "raise --runs" : "add more drives"}.`;
  switch (finding) {
    case "gain": {
      const other = otherDelay && ` At delay ${otherDelay.delaySamples} it ${changeText(evidence, otherDelay.after)}.`;
      return `A gain: ${where}, ${result}${settings.limit ? ", and keeps the limit" : ""}.${other ?? ""} ${tradeText(before, after)}`;
    }
    case "one-delay":
      return `No gain is shown: ${where}, ${result} at delay ${settings.delaySamples}, but not surely less at delay ${otherDelay?.delaySamples}, and the true delay lies between them. ${keep}`;
    case "noise":
      return `No gain is shown: ${where}, ${result}. That cannot be told from noise. ${keep}`;
    case "too-little-data":
      return `No gain is shown: ${where}, ${result}, but there is too little data to tell that from noise. ${keep}`;
    case "loss":
      return `No gain here: ${where}, ${result}. Keep the present settings.`;
    case "limit-passed":
      return `The limit does not hold ${where}: ${limitedText(evidence, after)}, for a limit of ${settings.limit?.share}. Ask for a tighter one than you need, or add more drives.`;
    case "price-of-limit":
      return `The limit holds ${where}, with ${limitedText(evidence, after)} against ${limitedText(evidence, before)} before. For that, ${result}.`;
  }
}

/** "costs 12% less", "makes 3.0% more handovers". */
function changeText({ settings: { limit }, validation: { before } }: Evidence, { cost }: Outcome): string {
  const counted = limit && (limit.on === "outages" ? "handovers" : "outages");
  if (cost === before.cost) return counted ? `has as many ${counted}` : "costs as much";
  const amount = before.cost > 0 ? percent(cost / before.cost - 1) : cost.toFixed(2);
  if (!counted) return `costs ${amount} ${cost < before.cost ? "less" : "more"}`;
  return `has ${amount} ${cost < before.cost ? "fewer" : "more"} ${counted}`;
}

/** A lower cost can hide a count that rose. */
function tradeText(before: Outcome, after: Outcome): string {
  const move = (count: "handovers" | "outages"): string => {
    const [from, to] = [before[count], after[count]].map((value) => Number(value.toFixed(2)));
    return from === to ? `stay at ${to}` : `${to < from ? "fall" : "rise"} from ${from} to ${to}`;
  };
  return `Handovers ${move("handovers")}, and outages ${move("outages")}.`;
}

/** "15% to 24%" on one side of zero; "28% less to 3.9% more" across it. */
function intervalText(difference: Interval | undefined, before: Outcome, limit: Goal["limit"]): string {
  if (!difference || before.cost === 0 || difference.high - difference.low < TIE) return "";
  const [low, high] = [difference.low, difference.high].map((cost) => percent(Math.max(-1, cost / before.cost)));
  const less = limit ? "fewer" : "less";
  if (difference.high < 0) return ` (95% interval ${high} to ${low})`;
  return ` (95% interval ${low}${difference.low < 0 ? ` ${less}` : ""} to ${high}${difference.low < 0 ? " more" : ""})`;
}

function limitedText({ settings, samples }: Evidence, outcome: Outcome): string {
  const on = settings.limit?.on ?? "outages";
  return `${Number((outcome[on] / samples).toPrecision(3))} ${on} a sample`;
}
