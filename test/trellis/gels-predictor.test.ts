import { expect, it } from "vitest";
import { PolicyPlayer } from "../../src/evaluation/policy-player.js";
import { RandomStream } from "../../src/math/random.js";
import { mean } from "../../src/math/statistics.js";
import { preparePolicy } from "../../src/policies/spec.js";
import { Residuals } from "../../src/policies/trellis/gels/residuals.js";
import { prepareDrive } from "../../src/trace/drive.js";
import { randomSamples } from "../support/random-traces.js";
import { eventsOf, SCORING, traceOf } from "../support/traces.js";
import { simulate, variant } from "./support.js";

const driveOf = (samples) => prepareDrive(traceOf(samples), { holdS: 0, gapS: 30 });
const samplesOf = (count, levelsAt) =>
  Array.from({ length: count }, (_, sample) => ({ serving: sample === 0 ? "a" : undefined, levels: levelsAt(sample) }));

it("estimates the memory and the innovation of Gauss-Markov shadowing", () => {
  const random = new RandomStream(1);
  const residuals = new Residuals();
  residuals.restart();
  const found = [];
  for (let sample = 0, lastDb = 0; sample < 20_000; sample++) {
    const nextDb = 0.5 * lastDb + 6 * random.normal();
    residuals.accept(lastDb, nextDb);
    residuals.settle();
    found.push({ ...residuals });
    lastDb = nextDb;
  }
  expect(mean(found.map(({ correlation }) => correlation))).toBeCloseTo(0.5, 1);
  expect(mean(found.map(({ innovationDb2 }) => innovationDb2)) / 36).toBeCloseTo(1, 1);
});

it("stays on a good cell, however strong a neighbour is", () => {
  const trace = traceOf(samplesOf(100, () => ({ a: -75, b: -50 })));
  expect(eventsOf(trace, "trellis", { delaySamples: 1 })).toEqual([]);
});

it("counts a level at the threshold as an outage", () => {
  const trace = traceOf(samplesOf(20, () => ({ a: -100, b: -80 })));
  expect(eventsOf(trace, "trellis", { weight: 0.2 })).toMatchObject([{ timeS: 0, to: "b", reason: "cheaper-to-move" }]);
});

it("restarts at a corner, and so leaves at once even where handovers are dear", () => {
  const trace = traceOf(samplesOf(100, (sample) => ({ a: sample < 60 ? -80 : -108, b: -90 })));
  expect(eventsOf(trace, "trellis", { weight: 0.9 })).toMatchObject([{ timeS: 60, to: "b" }]);
});

it("prefers a cell that has stayed listed to a stronger one that comes and goes", () => {
  const levelsAt = (sample) => ({
    ...(sample < 50 && { a: -80 }),
    steady: -85,
    ...(sample % 3 === 2 && { fleeting: -83 }),
  });
  const events = eventsOf(traceOf(samplesOf(100, levelsAt)), "trellis", { delaySamples: 1 });
  expect(events).toMatchObject([{ timeS: 50, to: "steady", reason: "serving-lost" }]);
});

it("gives a reason, a margin that agrees with it and finite costs on ragged logs", () => {
  let moves = 0;
  for (let seed = 0; seed < 30; seed++) {
    const delaySamples = seed % 3;
    const policy = preparePolicy("trellis", { ...SCORING, weight: (seed % 11) / 10, delaySamples })();
    const observe = (measurement, decision) => {
      const { reason, advantageDb, marginDb } = decision;
      for (const { pathCost, outageProbability } of policy.explain(measurement, decision).cells) {
        expect(pathCost).toBeGreaterThanOrEqual(0);
        expect(outageProbability).toBeLessThanOrEqual(1);
      }
      if (reason === "serving-lost" || reason === "no-neighbour") return;
      expect(marginDb).not.toBeNaN();
      expect(reason).toBe(advantageDb > marginDb ? "cheaper-to-move" : "cheaper-to-stay");
      moves += +(reason === "cheaper-to-move");
    };
    new PolicyPlayer(policy, delaySamples, { observe }).play(driveOf(randomSamples(seed)));
  }
  expect(moves).toBeGreaterThan(30);
});

it("keeps the terminals of one factory apart", () => {
  const context = { ...SCORING, delaySamples: 1 };
  const [drive, otherDrive] = [driveOf(randomSamples(1)), driveOf(randomSamples(2, 20, 7))];
  const explanations = (disturb) => {
    const create = preparePolicy("trellis", context);
    const policy = create();
    const seen = [];
    const observe = (measurement, decision) => {
      if (disturb) new PolicyPlayer(create(), 1, { detailed: true }).play(otherDrive);
      seen.push([decision.marginDb, policy.explain(measurement, decision)]);
    };
    new PolicyPlayer(policy, 1, { observe }).play(drive);
    return seen;
  };
  expect(explanations(true)).toEqual(explanations(false));
});

it.each([
  ["eight-cell", 0, 100],
  ["eight-cell", 1, 100],
  ["high-speed-rail", 1, 100],
])("comes within a fifth of the scenario predictor on %s at delay %i", async (name, delaySamples, runs) => {
  const sums = await simulate(variant(name, { delaySamples }), ["trellis:predictor=gels", "trellis", "a3"], { runs });
  expect(sums.cost(0).mean).toBeLessThan(1.2 * sums.cost(1).mean);
  expect(sums.cost(0).mean).toBeLessThan(sums.cost(2).mean);
});
