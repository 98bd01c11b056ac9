import { join } from "node:path";
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { degrade } from "../../bench/degrade.mjs";
import { toScenario } from "../../src/channel/built-in.js";
import { cellLikelihood } from "../../src/channel/fit/likelihood.js";
import { travelOf } from "../../src/channel/fit/travel.js";
import { linkOf } from "../../src/channel/scenario.js";
import { loadScenario } from "../../src/runtime/inputs.js";
import { fitChannel } from "../../src/studies/fit/fit.js";
import { hysteronJson, refusal, scratchFolder } from "../support/command.js";
import { describeWithRealLogs, REAL_LOGS } from "../support/needs.js";
import { logOf, simulatedLog } from "../support/simulated-log.js";
import { traceOf } from "../support/traces.js";

const folder = scratchFolder();
const fitOf = (log, form = {}, options = {}) =>
  fitChannel(logOf(simulatedLog(log).map((trace) => degrade(trace, form))), options);
const errorOf = (value, truth) => Math.abs(value / truth - 1);

describe("the likelihood", () => {
  it("is that of the multivariate normal, at uneven steps", () => {
    const [along, levelDbm, decades] = [
      [0, 4, 4, 15, 60],
      [-80, -83, -82, -90, -79],
      [2, 2.1, 2.1, 2.3, 2.2],
    ];
    const track = {
      entered: false,
      step: along.map((at, n) => at - (along[n - 1] ?? 0)),
      listed: along.map(() => true),
      levelDbm,
      decades,
    };
    const pathLoss = { interceptDbm: -10, slopeDbPerDecade: 33, cellSpreadDb: 3 };
    const { cost } = cellLikelihood([track], {
      shadowingDb: 5,
      decorrelation: 20,
      noiseDb2: 2,
      dropOut: 0,
      stayOut: 0,
      pathLoss,
    });
    const covariance = along.map((one, row) =>
      along.map((other, column) => 9 + 25 * Math.exp(-Math.abs(one - other) / 20) + 2 * +(row === column)),
    );
    const cholesky = new CholeskyDecomposition(new Matrix(covariance));
    const residual = Matrix.columnVector(levelDbm.map((level, n) => level + 10 + 33 * decades[n]));
    const logRoot = cholesky.lowerTriangularMatrix.diag().reduce((total, value) => total + Math.log(value), 0);
    expect(cost).toBeCloseTo(logRoot + residual.dot(cholesky.solve(residual)) / 2, 9);
  });
});

describe("the distance travelled", () => {
  it("grows evenly where fixes come less often than samples, and not during a halt", () => {
    const trace = traceOf(Array.from({ length: 12 }, (_, n) => ({ timeS: n / 2, levels: { a: -80 } })));
    const xM = Float64Array.of(0, 0, 10, 10, 20, 20, 20, 20, 20, 20, 20, 30);
    const { travelledM } = travelOf({ ...trace, xM, yM: new Float64Array(12) });
    expect([...travelledM]).toEqual([0, 5, 10, 15, 20, 20, 20, 20, 20, 20, 25, 30]);
  });
});

describe("fit", () => {
  it.each([
    ["sites", {}, { shadowingDb: 8, decorrelationM: 20, noiseDb: 0 }],
    [
      "sites, the strongest three in whole decibels",
      { strongest: 3, round: true },
      { shadowingDb: 6, decorrelationM: 50, noiseDb: 2 },
    ],
    ["no sites", { sites: false }, { shadowingDb: 4, decorrelationM: 80, noiseDb: 1 }],
    ["no sites and a floor", { sites: false, floorDbm: -108 }, { shadowingDb: 8, decorrelationM: 40, noiseDb: 2 }],
  ])("finds sigma within a tenth and the decorrelation within a quarter, with %s", (_, form, channel) => {
    const fit = fitOf({ channel, drives: 4, seed: 21 }, form);
    expect(errorOf(fit.shadowingDb, channel.shadowingDb)).toBeLessThan(0.1);
    expect(errorOf(fit.decorrelationM, channel.decorrelationM)).toBeLessThan(0.25);
    expect(Math.abs(fit.noiseDb - channel.noiseDb)).toBeLessThan(channel.noiseDb > 0 ? 0.5 : 1.5);
    if (form.sites === false) expect([fit.slopeDbPerDecade, fit.scenario]).toEqual([undefined, undefined]);
    else expect(Math.abs(fit.slopeDbPerDecade - 37.6)).toBeLessThan(3);
  });

  it("gives seconds without positions, and metres only with a speed", () => {
    const log = { base: "two-cell", drives: 40, channel: { decorrelationM: 26 } };
    const form = { sites: false, positions: false };
    const fit = fitOf(log, form);
    expect(fit.decorrelationM).toBeUndefined();
    expect(errorOf(fit.decorrelationS, 2)).toBeLessThan(0.25);
    expect(fit.notes.join(" ")).toMatch(/in seconds.*path loss is not fitted/);
    expect(fitOf(log, form, { speedMps: 13 }).decorrelationM).toBeCloseTo(13 * fit.decorrelationS, 0);
  });

  it("has intervals that mostly cover the truth", () => {
    const fits = Array.from({ length: 20 }, (_, seed) =>
      fitOf({ base: "two-cell", drives: 8, seed, channel: { noiseDb: 2 } }),
    );
    for (const [key, truth] of Object.entries({
      shadowingDb: 8,
      decorrelationM: 20,
      slopeDbPerDecade: 37.6,
      interceptDbm: 15,
    })) {
      expect(
        fits.filter(({ intervals }) => intervals[key][0] <= truth && truth <= intervals[key][1]).length,
        key,
      ).toBeGreaterThanOrEqual(17);
    }
  });

  it("says what the logs cannot show", () => {
    expect(fitOf({ channel: { decorrelationM: 2 } }).notes.join(" ")).toMatch(/hardly be told from noise/);
    const short = fitOf({ base: "two-cell", channel: { decorrelationM: 100 } }).notes.join(" ");
    expect(short).toMatch(/too short.*path loss is not identified/);
    expect(() => fitChannel(logOf([traceOf([{ levels: { a: -80 } }])]))).toThrow(/a fit needs 50/);
  });

  it.each([
    ["never change", () => -80],
    ["only fall", (n) => -60 - n / 4],
    ["jump between two values", (n) => (n % 2 ? -44 : -140)],
  ])("stays finite where levels %s", (_, levelAt) => {
    const trace = traceOf(Array.from({ length: 200 }, (_, n) => ({ serving: "a", levels: { a: levelAt(n) } })));
    const cells = [{ id: "a", site: { xM: 0, yM: 0 } }];
    const placed = { ...trace, cells, xM: trace.timeS.map((timeS) => 100 + 10 * timeS), yM: new Float64Array(200) };
    for (const fit of [trace, placed].map((drive) => fitChannel(logOf([drive])))) {
      expect(JSON.stringify(fit)).not.toMatch(/null|NaN|Infinity/);
      if (fit.scenario) toScenario(fit.scenario);
    }
  });

  it("gives each cell its own level, in a scenario on the same route", () => {
    const cells = [0, 1].map((cell) => ({
      id: `bs${cell}`,
      positionM: [2000 * cell, 0],
      channel: { interceptDbm: 10 + 10 * cell },
    }));
    const scenario = toScenario(fitOf({ base: "two-cell", drives: 60, changes: { cells } }).scenario);
    expect(Math.abs(linkOf(scenario, 1).interceptDbm - linkOf(scenario, 0).interceptDbm - 10)).toBeLessThan(1.5);
    expect(scenario).toMatchObject({
      route: {
        waypointsM: [
          [750, 0],
          [1249.2, 0],
        ],
        speedMps: 13,
      },
      sampleIntervalS: 0.48,
    });
  });
});

describe("the fit command", () => {
  it("recovers the scenario behind the example log, as a file that loads", async () => {
    const path = join(folder, "fitted.yaml");
    hysteronJson(["fit", "examples/synthetic-drive.csv", "--out", path]);
    const [fitted, truth] = await Promise.all([path, "examples/town.yaml"].map(loadScenario));
    expect(errorOf(linkOf(fitted, 0).shadowingDb, linkOf(truth, 0).shadowingDb)).toBeLessThan(0.1);
    expect(errorOf(linkOf(fitted, 0).decorrelationM, linkOf(truth, 0).decorrelationM)).toBeLessThan(0.25);
    expect(fitted.cells.map(({ id }) => id).sort()).toEqual(truth.cells.map(({ id }) => id).sort());
  });

  it("refuses a scenario where there is no route", () => {
    const log = "test/fixtures/reference/ns3/case-10/trace.csv";
    expect(refusal(["fit", log, "--out", join(folder, "none.yaml")])).toMatch(/a scenario needs a route/);
  });
});

describeWithRealLogs("fit on real logs", () => {
  it("does not take cells that the terminal stops measuring for deep fades", () => {
    const [log, sites] = ["gsm/drives.csv", "gsm/sites.csv"].map((name) => join(REAL_LOGS, name));
    const { shadowingDb, scenario } = hysteronJson(["fit", log, "--sites", sites]);
    // All levels of this log spread by 10.7 dB, path loss included.
    expect(shadowingDb).toBeLessThan(10.7);
    expect(toScenario(scenario).cells.length).toBeGreaterThan(100);
  });
});
