import type { NetworkEvent } from "../../trace/trace.js";

const HANDOVER = /hand[\s_-]?o(?:ver|ff)|(?<![a-z])ho[asf]?(?![a-z])|^(?:attempt|success|failure)$/i;

/** What an entry in a column of events reports, if it is about a change of cell. */
export function eventKind(text: string): NetworkEvent["kind"] | undefined {
  if (text === "") return undefined;
  if (/resel/i.test(text)) return "reselection";
  if (!HANDOVER.test(text)) return undefined;
  if (/fail|^hof$/i.test(text)) return "failure";
  return /attempt|command|request|start|prep|^hoa$/i.test(text) ? "attempt" : "success";
}
