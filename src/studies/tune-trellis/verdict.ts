import { evidenceOf, intervalText, isTie, percent } from "../evidence.js";
import type { TrellisTuning, TrellisValidation } from "./tuning.js";

export function findingOf({ trellis: { difference } }: TrellisValidation): TrellisTuning["finding"] {
  return evidenceOf(difference);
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
  if (isTie(cost, tunedA3.cost)) return "costs as much as tuned A3";
  if (tunedA3.cost === 0) return `costs ${cost.toPrecision(2)}, and tuned A3 nothing`;
  const interval = difference ? intervalText(difference, tunedA3.cost) : "";
  return `costs ${percent(change / tunedA3.cost)} ${change < 0 ? "less" : "more"} than tuned A3${interval}`;
}
