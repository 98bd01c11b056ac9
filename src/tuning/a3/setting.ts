import type { A3Parameters } from "../../policies/a3.js";
import type { PairOffset } from "../../policies/event-parameters.js";
import type { PolicySpec } from "../../policies/spec.js";

export const NO_GATE = Number.POSITIVE_INFINITY;

/** A3 as the search sees it. Offset and hysteresis enter the condition only as their sum, the margin. */
export interface Setting {
  marginDb: number;
  tttMs: number;
  filterK: number;
  gateDbm: number;
  pairOffsets: readonly PairOffset[];
}

export function settingKey({ marginDb, tttMs, filterK, gateDbm, pairOffsets }: Setting): string {
  return `${marginDb} ${tttMs} ${filterK} ${gateDbm} ${pairOffsets.length > 0 ? JSON.stringify(pairOffsets) : ""}`;
}

/** Labelled as it would be typed; pair offsets, which need a file, are only counted. */
export function a3Spec(parameters: A3Parameters): PolicySpec {
  const { offsetDb, hysteresisDb, tttMs, filterK, gateDbm, pairOffsets } = parameters;
  const gate = gateDbm === undefined ? "" : `,gateDbm=${gateDbm}`;
  const pairs =
    pairOffsets.length === 0 ? "" : ` + ${pairOffsets.length} pair offset${pairOffsets.length > 1 ? "s" : ""}`;
  const label = `a3:offsetDb=${offsetDb},hysteresisDb=${hysteresisDb},tttMs=${tttMs},filterK=${filterK}${gate}${pairs}`;
  return { label, family: "a3", parameters };
}
