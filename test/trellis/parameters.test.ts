import { expect, it } from "vitest";
import { InputError } from "../../src/input/error.js";
import { preparePolicy } from "../../src/policies/spec.js";
import { SCORING } from "../support/traces.js";

it.each([
  ["objective=handovers", /needs a limit. Add maxOutage/],
  ["objective=outages,maxOutage=0.1", /maxOutage would have no effect/],
  ["maxOutage=0.1,maxHandover=0.1", /two different problems/],
  ["maxOutage=5", /maxOutage is 5, but must be at most 1/],
  ["maxOutage=0.1,weight=0.5", /weight would have no effect/],
  ["maxHandover=0.1", /needs a scenario/],
  ["horizon=0", /horizon is 0/],
  ["predictor=kalman", /no valid choice/],
  ["predictor=scenario", /needs a scenario/],
  ["predictor=learned", /needs a model/],
  ["predictor=gels,noiseDb=2", /noiseDb would have no effect/],
  ["shadowingDb=4", /there is no scenario/],
])("refuses trellis:%s on a log", (settings, message) => {
  const prepare = () => preparePolicy(`trellis:${settings}`, SCORING);
  expect(prepare).toThrow(InputError);
  expect(prepare).toThrow(message);
});
