import type { PolicyContext } from "../policies/policy.js";
import { LOGGED, type PolicySpec, preparePolicy } from "../policies/spec.js";
import type { Player } from "./handovers.js";
import { HindsightPlayer } from "./hindsight.js";
import { LoggedPlayer } from "./logged.js";
import { type PlayOptions, PolicyPlayer } from "./policy-player.js";

/** The limit of foresight, as a row beside policies. */
export const HINDSIGHT: PolicySpec = { label: "hindsight", family: "hindsight", parameters: {} };

export function createPlayer(policy: PolicySpec, context: PolicyContext, options?: PlayOptions): Player {
  if (policy.family === HINDSIGHT.family) return new HindsightPlayer(context);
  if (policy.family === LOGGED && !context.route) return new LoggedPlayer();
  return new PolicyPlayer(preparePolicy(policy, context)(), context.delaySamples, options);
}
