import { expect, it } from "vitest";
import { builtInInput, toScenario } from "../../src/channel/built-in.js";
import { simulatePolicies } from "../../src/evaluation/monte-carlo.js";
import { scenarioScoring } from "../../src/evaluation/settings.js";
import { parsePolicy } from "../../src/policies/spec.js";

// With a fixed gain, the lagging filter makes this 7.7%.
it("loses under 6% to noise when the trellis assumes half the shadowing", async () => {
  const base = builtInInput("two-cell");
  const scenario = toScenario({
    ...base,
    route: { ...base.route, speedMps: 5 },
    channel: { ...base.channel, noiseDb: 2 },
  });
  const policies = ["trellis:shadowingDb=4", "trellis"].map(parsePolicy);
  const sums = await simulatePolicies(
    { scenario, policies, scoring: scenarioScoring(scenario), seed: 1 },
    { runs: 4800 },
  );
  expect(sums.costDifference(0, 1).high).toBeLessThan(0.06 * sums.cost(1).mean);
});
