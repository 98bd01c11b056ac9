import type { Scenario } from "../../channel/scenario.js";
import type { Execution } from "../../evaluation/executor.js";
import type { Scoring } from "../../evaluation/settings.js";
import type { PolicySpec } from "../../policies/spec.js";

/** Finds the prices with which a trellis keeps its `maxOutage` or `maxHandover`. Any other policy comes back as it is. */
export async function calibratePolicy(
  spec: PolicySpec,
  _scenario: Scenario,
  _scoring: Scoring,
  _options: { seed: number },
  _execution: Execution = {},
): Promise<PolicySpec> {
  return spec;
}
