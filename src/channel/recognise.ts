const SCENARIO_KEY = /\b(waypointsM|positionM|sampleIntervalS|outageThresholdDbm)["']?\s*:/i;
/** An array, or one object after another. A scenario is a single object. */
const JSON_LOG = /^\s*\[|\}\s*\{/;

/** Tells a scenario file from a log, by its name and the start of its text. Either may be named .json. */
export function looksLikeScenario(name: string, start: string): boolean {
  return /\.ya?ml$/i.test(name) || SCENARIO_KEY.test(start) || (/\.json$/i.test(name) && !JSON_LOG.test(start));
}
