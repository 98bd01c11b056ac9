import { LOGGED } from "../../policies/spec.js";
import { excess } from "../../tuning/a3/goal.js";
import { evidenceOf, intervalText, isTie, percent } from "../evidence.js";
import type { A3Tuning, Finding, Outcome } from "./tuning.js";

type Result = Pick<A3Tuning, "settings" | "samples" | "present" | "validation">;

/** A gain is claimed only where its interval leaves out zero, at both delays where the true one is unknown. */
export function findingOf({ settings, samples, validation }: Result): Finding {
  const { before, after, difference, otherDelay } = validation;
  const passes = (outcome: Outcome): boolean => excess(settings, { ...outcome, samples }) > 0;
  if (passes(after)) return "limit-passed";
  const evidence = evidenceOf(difference);
  if (evidence === "gain") return !otherDelay || evidenceOf(otherDelay.difference) === "gain" ? "gain" : "one-delay";
  return passes(before) ? "price-of-limit" : evidence;
}

export function verdictOf(tuning: Result, finding: Finding): string {
  const { settings, present, validation } = tuning;
  const { by, before, after, difference, otherDelay } = validation;
  const where = by === "fresh drives" ? "on fresh drives" : `on ${by} that the search did not see`;
  const rival = present === LOGGED ? "the logged network" : "the present settings";
  const isWide = difference && before.cost > 0 && !isTie(difference.low, difference.high);
  const interval = isWide ? intervalText(difference, before.cost, settings.limit ? "fewer" : "less") : "";
  const result = `tuned A3 ${changeText(tuning, after)} ${isTie(after.cost, before.cost) ? "as" : "than"} ${rival}${interval}`;
  const keep = `Keep the present settings, or ${by === "fresh drives" ? "raise --runs" : "add more drives"}.`;
  switch (finding) {
    case "gain": {
      const other = otherDelay && ` At delay ${otherDelay.delaySamples} it ${changeText(tuning, otherDelay.after)}.`;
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
      return `The limit does not hold ${where}: ${limitedText(tuning, after)}, for a limit of ${settings.limit?.share}. Ask for a tighter one than you need, or add more drives.`;
    case "price-of-limit":
      return `The limit holds ${where}, with ${limitedText(tuning, after)} against ${limitedText(tuning, before)} before. For that, ${result}.`;
  }
}

/** "costs 12% less", "makes 3.0% more handovers". */
function changeText({ settings: { limit }, validation: { before } }: Result, { cost }: Outcome): string {
  const counted = limit && (limit.on === "outages" ? "handovers" : "outages");
  if (isTie(cost, before.cost)) return counted ? `has as many ${counted}` : "costs as much";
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

function limitedText({ settings, samples }: Result, outcome: Outcome): string {
  const on = settings.limit?.on ?? "outages";
  return `${Number((outcome[on] / samples).toPrecision(3))} ${on} a sample`;
}
