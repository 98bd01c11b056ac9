const SCENARIO_KEY = /\b(waypointsM|positionM|sampleIntervalS|outageThresholdDbm)["']?\s*:/i;
const JSON_LINES = /^\s*\{.*\}\s*[\r\n]\s*\{/;

/** Tells a scenario file from a log, by its name and the start of its text. A log in JSON lines may be named .json. */
export function looksLikeScenario(name: string, start: string): boolean {
  return /\.ya?ml$/i.test(name) || SCENARIO_KEY.test(start) || (/\.json$/i.test(name) && !JSON_LINES.test(start));
}
