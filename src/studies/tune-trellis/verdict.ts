import type { TrellisTuning, TrellisValidation } from "./tuning.js";

/** Sums of weights carry rounding, which must not pass for a difference. */
const TIE = 1e-9;
const percent = (share: number): string => `${Math.abs(100 * share).toFixed(Math.abs(share) < 0.095 ? 1 : 0)}%`;

export function findingOf({ trellis: { difference } }: TrellisValidation): TrellisTuning["finding"] {
  if (!difference) return "too-little-data";
  if (difference.high < -TIE) return "gain";
  return difference.low > TIE ? "loss" : "noise";
}

export function verdictOf(validation: TrellisValidation): string {
  const { by } = validation;
  const where = by === "fresh drives" ? "on fresh drives" : `on ${by} that the fit did not see`;
  const result = `${where}, the learned trellis ${changeText(validation)}`;
  const keep = `Keep A3, or ${by === "fresh drives" ? "raise --runs" : "add more drives"}.`;
  switch (findingOf(validation)) {
    case "gain":
      return `A gain: ${result}.`;
    case "noise":
      return `No gain is shown: ${result}. That cannot be told from noise. ${keep}`;
    case "too-little-data":
      return `No gain is shown: ${result}, but there is too little data to tell that from noise. ${keep}`;
    case "loss":
      return `No gain here: ${result}. Keep A3.`;
  }
}

function changeText({ trellis: { cost, difference }, tunedA3 }: TrellisValidation): string {
  const change = cost - tunedA3.cost;
  if (Math.abs(change) <= TIE) return "costs as much as tuned A3";
  if (tunedA3.cost === 0) return `costs ${cost.toPrecision(2)}, and tuned A3 nothing`;
  const amount = (value: number): string =>
    `${percent(Math.max(-1, value / tunedA3.cost))} ${value < 0 ? "less" : "more"}`;
  const interval = difference ? ` (95% interval: ${amount(difference.low)} to ${amount(difference.high)})` : "";
  return `costs ${amount(change)} than tuned A3${interval}`;
}
