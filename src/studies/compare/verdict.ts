import type { Interval } from "../../math/statistics.js";
import { LOGGED } from "../../policies/spec.js";
import { evidenceOf, intervalText, isTie, percent } from "../evidence.js";
import type { Comparison, PolicyResult } from "./comparison.js";

type Findings = Pick<Comparison, "kind" | "results" | "baseline" | "limit" | "settings">;

/** It must show out of sample and, against the logged network, whose true delay is unknown, at both delays. */
export function isClearGain({ inSample, versusBaseline, otherDelay }: Partial<PolicyResult>): boolean {
  if (inSample || evidenceOf(versusBaseline) !== "gain") return false;
  return !otherDelay || evidenceOf(otherDelay.versusBaseline) === "gain";
}

/** The answer in a sentence or two. A gain is claimed only where its interval leaves out zero. */
export function verdictOf(findings: Findings): string {
  const { results, kind } = findings;
  const baseline = results.find(({ policy }) => policy === findings.baseline) as PolicyResult;
  if (results.length === 1) {
    const cost = `${baseline.cost.toFixed(kind === "log" ? 1 : 2)}${kind === "log" ? "" : " a drive"}`;
    return `${nameOf(baseline)} costs ${cost}${distanceText(findings, baseline, ", which is ")}.`;
  }
  const rivals = results
    .filter((result) => result !== baseline && !result.inSample)
    .toSorted((a, b) => a.cost - b.cost);
  if (rivals.length === 0 || baseline.inSample) {
    return "No verdict: a policy was tuned on these very drives, which flatters it. Compare it on other drives.";
  }
  const winner = rivals.find(isClearGain);
  if (!winner) return noGainText(findings, rivals[0], baseline);
  const caution = winner.caution ? ` ${winner.caution}` : knowledgeText(findings, winner, baseline);
  return gainText(findings, winner, baseline, rivals[0]) + caution;
}

function nameOf({ family, policy }: PolicyResult): string {
  return family === LOGGED ? "the logged network" : policy;
}

function distanceText({ limit }: Findings, { aboveLimit }: PolicyResult, lead: string): string {
  if (aboveLimit === undefined) return "";
  if (limit === "hindsight") return `${lead}${percent(Math.max(0, aboveLimit))} above the hindsight limit`;
  const distance = aboveLimit < 0.001 ? "level with" : `${percent(aboveLimit)} above`;
  return `${lead}${distance} the best that any rule without foresight can do`;
}

function gainText(findings: Findings, winner: PolicyResult, baseline: PolicyResult, cheapest: PolicyResult): string {
  const saving = (cost: number): string => percent(1 - cost / baseline.cost);

  const lead = `${nameOf(winner)} ${winner === cheapest ? "is cheapest: it costs" : "costs"} ${saving(winner.cost)} less than ${nameOf(baseline)}`;
  const interval = intervalText(winner.versusBaseline as Interval, baseline.cost);
  const { otherDelay } = winner;
  if (!otherDelay) return `${lead}${interval}${distanceText(findings, winner, ", and is ")}.`;
  return `${lead} at delay ${findings.settings.delaySamples}${interval}, and ${saving(otherDelay.cost)} less at delay ${otherDelay.delaySamples}.`;
}

/** A trellis that is told the scenario's values knows more than its rivals, so one that is not stands beside it. */
function knowledgeText({ results, kind }: Findings, winner: PolicyResult, baseline: PolicyResult): string {
  if (kind === "log" || !winner.knowsChannel || baseline.knowsChannel) return "";
  const blind = results.find(({ family, knowsChannel }) => family === winner.family && !knowsChannel);
  if (!blind || blind === baseline)
    return " It is told the channel's true values, which a real network would have to estimate.";
  const lead = " It is told the channel's true values; estimating them on the way, it";
  const evidence = evidenceOf(blind.versusBaseline);
  if (evidence !== "gain" && evidence !== "loss") return `${lead} cannot be told from ${nameOf(baseline)}.`;
  return `${lead} costs ${percent(blind.cost / baseline.cost - 1)} ${blind.cost < baseline.cost ? "less" : "more"} than ${nameOf(baseline)}.`;
}

function noGainText(findings: Findings, best: PolicyResult, baseline: PolicyResult): string {
  if (best.cost > baseline.cost || isTie(best.cost, baseline.cost)) {
    const when = best.otherDelay ? `at delay ${findings.settings.delaySamples}, ` : "";
    return `No gain here: ${when}no other policy costs less than ${nameOf(baseline)}${distanceText(findings, baseline, ", which is ")}.`;
  }
  // A share of next to nothing would mislead.
  const saving =
    baseline.cost < 0.1 ? (baseline.cost - best.cost).toPrecision(1) : percent(1 - best.cost / baseline.cost);
  const lead = `No gain is shown: ${nameOf(best)} costs ${saving} less than ${nameOf(baseline)}`;
  if (!best.versusBaseline) return `${lead}, but there is too little data for an interval.`;
  if (evidenceOf(best.versusBaseline) !== "gain") return `${lead}, but that cannot be told from noise.`;
  return `${lead} at delay ${findings.settings.delaySamples}, but not surely at delay ${best.otherDelay?.delaySamples}, and the true delay lies between them.`;
}
