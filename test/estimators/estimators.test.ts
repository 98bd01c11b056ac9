import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { toScenario } from "../../src/channel/built-in.js";
import { averageTable } from "../../src/estimators/average.js";
import { hybridSwitch } from "../../src/estimators/hybrid.js";
import { hybridPath } from "../../src/estimators/hybrid-path.js";
import { layer3Gain } from "../../src/estimators/layer3.js";
import { createEstimator } from "../../src/estimators/list.js";
import { simulatePolicies } from "../../src/evaluation/monte-carlo.js";
import { scenarioScoring } from "../../src/evaluation/settings.js";
import { RandomStream } from "../../src/math/random.js";
import { parsePolicy } from "../../src/policies/spec.js";
import { Measurement } from "../../src/trace/measurement.js";

/** Feeds one cell's levels to an estimator. */
function feeder(estimator, window, filterK = 4) {
  const subject = createEstimator({ estimator, window, filterK });
  const measurement = new Measurement();
  measurement.resize(1);
  measurement.fresh[0] = 1;
  measurement.sample = -1;
  const feed = (levelDbm, distanceM = NaN, timeS = measurement.sample + 1) => {
    measurement.sample++;
    measurement.changed = measurement.restarted = measurement.sample === 0;
    measurement.timeS = timeS;
    measurement.levelDbm[0] = levelDbm;
    measurement.distanceM[0] = distanceM;
    subject.update(measurement);
    return subject.estimateDbm[0];
  };
  return { subject, feed };
}

const total = (values) => values.reduce((a, b) => a + b, 0);

/** The textbook formulas, on the whole window at once. */
function direct(estimator, points) {
  const n = points.length;
  const xs = points.map(([, distanceM]) => Math.log10(distanceM));
  const ys = points.map(([levelDbm]) => levelDbm);
  const [meanX, meanY] = [total(xs) / n, total(ys) / n];
  const spread = total(xs.map((x) => (x - meanX) ** 2));
  const slope = spread > 1e-20 ? total(xs.map((x, i) => (x - meanX) * (ys[i] - meanY))) / spread : 0;
  const line = (x) => meanY + slope * (x - meanX);
  const meanError = total(ys.map((y) => (y - meanY) ** 2)) / (n - 1);
  const lineError = total(ys.map((y, i) => (y - line(xs[i])) ** 2)) / (n - 2);
  return estimator === "ls" || (estimator === "els" && n >= 3 && lineError < meanError) ? line(xs[n - 1]) : meanY;
}

/** A walk that sometimes parks. */
function randomPoints(seed, count) {
  const random = new RandomStream(seed);
  let distanceM = 500;
  let parked = false;
  return Array.from({ length: count }, () => {
    if (random.uniform() < 0.1) parked = !parked;
    if (!parked) distanceM += 1 + 10 * random.uniform();
    return [-90 + 8 * random.normal(), distanceM];
  });
}

it.each(["avg", "ls", "els"])("%s equals the direct formula, moving or parked", (estimator) => {
  const property = fc.property(fc.nat(), fc.integer({ min: 1, max: 20 }), (seed, window) => {
    const points = randomPoints(seed, 80);
    const { feed } = feeder(estimator, window);
    for (const [n, point] of points.entries()) {
      expect(feed(...point)).toBeCloseTo(direct(estimator, points.slice(Math.max(0, n + 1 - window), n + 1)), 6);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

it.each([
  [3, 5],
  [80, 1],
  [2500, 4],
  [2500, 1100],
])("averages a table of %i samples over a window of %i as the direct formula does", (samples, window) => {
  const columns = [1, 2, 3].map((seed) => randomPoints(seed, samples).map(([levelDbm]) => levelDbm));
  const levelDbm = Float64Array.from({ length: 3 * samples }, (_, at) => columns[at % 3][Math.floor(at / 3)]);
  const estimateDbm = new Float64Array(levelDbm.length);
  averageTable(levelDbm, 3, window, estimateDbm);
  for (const [at, estimate] of estimateDbm.entries()) {
    const end = Math.floor(at / 3) + 1;
    const recent = columns[at % 3].slice(Math.max(0, end - window), end);
    expect(estimate).toBeCloseTo(total(recent) / recent.length, 9);
  }
});

it.each(["avg", "ls", "gels"])("%s does not drift over ten million samples", (estimator) => {
  const random = new RandomStream(2);
  const { feed } = feeder(estimator, 7);
  for (let n = 0; n < 1e7; n++) feed(-130 + 60 * random.uniform(), 100 + (n % 5000));
  const tail = Array.from({ length: 7 }, (_, n) => [-100 + [0, 1, -1, 2, -2, 0, 1][n], 900 + 10 * n]);
  const estimates = tail.map((point) => feed(...point));
  expect(estimates.at(-1)).toBeCloseTo(direct(estimator === "gels" ? "els" : estimator, tail), 10);
});

it("regresses on time where there is no distance, also at Unix times", () => {
  const { feed } = feeder("ls", 5);
  const estimates = Array.from({ length: 12 }, (_, n) => feed(-80 - 2 * n, NaN, 1.7e9 + n));
  expect(estimates.at(-1)).toBeCloseTo(-102, 9);
});

it("keeps the layer-3 time constant at other intervals", () => {
  expect(layer3Gain(4, 0.2)).toBeCloseTo(0.5, 12);
  expect(layer3Gain(4, 0.1)).toBeCloseTo(0.2929, 4);
  const { feed } = feeder("l3", 1);
  expect([feed(-80, NaN, 0), feed(-90, NaN, 0.2), feed(-105, NaN, 0.6)]).toEqual([-80, -85, -100]);
});

const PATH_LOSS = { interceptDbm: 15, slopeDbPerDecade: 37.6 };

it.each(["avg", "ls"])("the hybrid state form equals the direct %s filter and margin rule", (estimator) => {
  let handovers = 0;
  const property = fc.property(fc.nat(), fc.integer({ min: 1, max: 9 }), (seed, window) => {
    const cells = [randomPoints(seed, 30), randomPoints(seed + 1, 30)];
    const samples = cells[0].map((_, n) => ({
      distancesM: cells.map((points) => points[n][1]),
      shadowingDb: cells.map((points) => points[n][0] - 15 + 37.6 * Math.log10(points[n][1])),
      marginDb: n % 4,
    }));
    let serving = samples[0].distancesM[1] < samples[0].distancesM[0] ? 1 : 0;
    for (const [n, sample] of hybridPath({ estimator, window, ...PATH_LOSS, samples }).entries()) {
      const windows = cells.map((points) => points.slice(Math.max(0, n + 1 - window), n + 1));
      const estimates = windows.map((points) => direct(estimator, points));
      if (estimates[1 - serving] - estimates[serving] > n % 4) [serving, handovers] = [1 - serving, handovers + 1];
      const statesDbm = windows.map((points, cell) =>
        [...points.map(([levelDbm]) => levelDbm), estimates[cell]].map((value) => expect.closeTo(value, 7)),
      );
      expect(sample).toEqual({ statesDbm, serving });
    }
  });
  fc.assert(property, { seed: 2, numRuns: 30 });
  expect(handovers).toBeGreaterThan(10);
});

it("names the sample that the hybrid system cannot take", () => {
  const samples = [{ distancesM: [900, 1100], shadowingDb: [0, NaN], marginDb: 2 }];
  expect(() => hybridPath({ ...PATH_LOSS, samples })).toThrow("samples[0].shadowingDb[1] is NaN");
});

it("switches the hybrid system's discrete state only beyond the margin", () => {
  expect([-2.1, -2, 2, 2.1].map((y) => [hybridSwitch(0, y, 2), hybridSwitch(1, y, 2)])).toEqual([
    [1, 1],
    [0, 1],
    [0, 1],
    [0, 0],
  ]);
});

describe.each([4, 8, 16])("GELS with a window of %i at 4 dB of shadowing", (window) => {
  function drive(seed, correlation, samples, cornerAt) {
    const random = new RandomStream(seed);
    const { subject, feed } = feeder("gels", window);
    let shadowingDb = 4 * random.normal();
    return Array.from({ length: samples }, (_, n) => {
      const distanceM = 200 + 6.24 * n;
      feed(15 - 37.6 * Math.log10(distanceM) + shadowingDb - (n >= cornerAt ? 25 : 0), distanceM);
      shadowingDb = correlation * shadowingDb + 4 * Math.sqrt(1 - correlation ** 2) * random.normal();
      return subject.restarts;
    });
  }

  it.each([0, 0.73, 0.95])("catches a 25 dB corner within two samples (correlation %f)", (correlation) => {
    const drives = Array.from({ length: 400 }, (_, seed) => drive(seed, correlation, 42, 40));
    expect(drives.filter((restarts) => restarts[41] > restarts[39]).length / drives.length).toBeGreaterThan(0.97);
  });

  it.each([0, 0.73, 0.95])("restarts on under 1%% of stationary samples (correlation %f)", (correlation) => {
    const restarts = Array.from({ length: 300 }, (_, seed) => drive(seed, correlation, 81, Infinity).at(-1));
    expect(total(restarts) / (300 * 81)).toBeLessThan(0.01);
  });
});

it("leaves the street corner sooner with GELS than with ELS", async () => {
  const scenario = toScenario("street-corner");
  const policies = ["els", "gels"].map((name) => parsePolicy(`fixed:estimator=${name},window=16,marginDb=4`));
  const sums = await simulatePolicies(
    { scenario, policies, scoring: scenarioScoring(scenario), seed: 1 },
    { runs: 400 },
  );
  expect(sums.outages(1).high).toBeLessThan(0.5 * sums.outages(0).low);
});
