import { describe, expect, it } from "vitest";
import { builtInInput, toScenario } from "../../src/channel/built-in.js";
import { groundField } from "../../src/channel/ground.js";
import { sampleRoute } from "../../src/channel/route.js";
import { linkOf } from "../../src/channel/scenario.js";
import { DriveSimulator } from "../../src/channel/simulator.js";
import { mean } from "../../src/math/statistics.js";
import { distanceM } from "../../src/trace/geometry.js";

const base = builtInInput("two-cell");
const routeWith = (fields, channel = {}) =>
  sampleRoute(toScenario({ ...base, ...fields, channel: { ...base.channel, ...channel } }));

/** Mean over drives of the product of two deviations from the mean level, each [table, sample, cell]. */
function moment(route, first, second, runs = 6000) {
  const simulator = new DriveSimulator(route, 4);
  const deviation = (drive, [table, sample, cell]) =>
    drive[table][2 * sample + cell] - route.meanDbm[2 * sample + cell];
  return mean(
    Array.from(
      { length: runs },
      (_, run) => deviation(simulator.simulate(run), first) * deviation(simulator.simulate(run), second),
    ),
  );
}
const truth = (sample, cell) => ["trueLevelDbm", sample, cell];
const expectNear = (value, expected, within) => expect(Math.abs(value - expected)).toBeLessThan(within);

describe("the route", () => {
  it("has samples for as long as they are on it, also through repeated waypoints", () => {
    expect(routeWith({}).layout.sampleCount).toBe(81);
    const { trace } = routeWith({
      sampleIntervalS: 1,
      route: {
        speedMps: 2,
        waypointsM: [
          [0, 0],
          [0, 0],
          [3, 0],
          [3, 0],
          [3, 3],
        ],
      },
    }).layout;
    expect([[...trace.xM], [...trace.yM]]).toEqual([
      [0, 2, 3, 3],
      [0, 0, 1, 3],
    ]);
  });

  it("counts distances below 1 m as 1 m, and starts on the highest mean", () => {
    const route = routeWith({
      route: {
        speedMps: 10,
        waypointsM: [
          [2000, 0],
          [1000, 0],
        ],
      },
    });
    expect(route.meanDbm[1]).toBe(15);
    expect(route.meanDbm[0]).toBeCloseTo(15 - 37.6 * Math.log10(2000), 10);
    expect(route.layout.startCell).toBe(1);
  });

  it("drops a cell at a corner, over the stated distance and until the stated place", () => {
    const corners = [{ cell: "bs1", atM: 62.4, overM: 12.48, dropDb: 20, untilM: 90 }];
    const [plain, cornered] = [routeWith({}), routeWith({ corners })];
    const drops = [9, 10, 11, 12, 14, 15].map((n) =>
      Math.round(plain.meanDbm[2 * n + 1] - cornered.meanDbm[2 * n + 1]),
    );
    expect(drops).toEqual([0, 0, 10, 20, 20, 0]);
  });

  it("lists the nearest cells of a large network", () => {
    const cells = Array.from({ length: 500 }, (_, index) => ({ id: `c${index}`, positionM: [100 * index, 30] }));
    const { layout } = routeWith({
      cells,
      cellsInReach: 3,
      sampleIntervalS: 1,
      route: {
        speedMps: 100,
        waypointsM: [
          [100, 0],
          [40_000, 0],
        ],
      },
    });
    expect(layout.width).toBe(3);
    expect([...layout.slotCell.subarray(3 * 200, 3 * 201)].sort()).toEqual([200, 201, 202]);
  });

  it("takes a cell's own values over the scenario's, and those over a preset's", () => {
    const cells = [base.cells[0], { ...base.cells[1], channel: { shadowingDb: 3 } }];
    const scenario = toScenario({
      ...base,
      cells,
      channel: { preset: "uma-nlos", frequencyGhz: 10, transmitDbm: 30, decorrelationM: 7 },
    });
    expect(linkOf(scenario, 0)).toEqual({
      interceptDbm: expect.closeTo(30 - 33.54),
      slopeDbPerDecade: 39.08,
      shadowingDb: 6,
      decorrelationM: 7,
    });
    expect(linkOf(scenario, 1).shadowingDb).toBe(3);
    const macro = linkOf(toScenario({ ...base, channel: { preset: "macro-2ghz", transmitDbm: 0 } }), 0);
    expect(macro.interceptDbm - 3 * macro.slopeDbPerDecade).toBeCloseTo(-128.1, 10);
  });
});

describe("the shadowing", () => {
  it("is stationary from the first sample, Gauss-Markov, and independent between cells", () => {
    const route = routeWith({});
    expectNear(moment(route, truth(0, 0), truth(0, 0)), 64, 5);
    expectNear(moment(route, truth(80, 1), truth(80, 1)), 64, 5);
    expectNear(moment(route, truth(10, 0), truth(12, 0)), 64 * Math.exp(-12.48 / 20), 4);
    expectNear(moment(route, truth(10, 0), truth(10, 1)), 0, 3.5);
  });

  it("has the stated correlation between cells", () => {
    const route = routeWith({}, { cellCorrelation: 0.5 });
    expectNear(moment(route, truth(30, 0), truth(30, 1)), 32, 4);
    expectNear(moment(route, truth(30, 0), truth(30, 0)), 64, 5);
  });

  it("adds noise to what policies see and not to what is scored", () => {
    const route = routeWith({}, { shadowingDb: 0, noiseDb: 2 });
    expect(moment(route, truth(5, 0), truth(5, 0), 10)).toBe(0);
    expectNear(moment(route, ["levelDbm", 5, 0], ["levelDbm", 5, 0]), 4, 0.3);
    expectNear(moment(route, ["levelDbm", 5, 0], ["levelDbm", 6, 0]), 0, 0.25);
  });

  it("keeps the ground's share on every drive, in either direction", () => {
    const along = (waypointsM, seed) => {
      const route = routeWith({ sampleIntervalS: 1, route: { speedMps: 10, waypointsM } }, { groundShare: 1 });
      return new DriveSimulator(route, seed).simulate(0).trueLevelDbm.filter((_, at) => at % 2 === 0);
    };
    const back = along(
      [
        [1250, 0],
        [750, 0],
      ],
      2,
    ).reverse();
    for (const [sample, level] of along(
      [
        [750, 0],
        [1250, 0],
      ],
      1,
    ).entries())
      expect(level).toBeCloseTo(back[sample], 6);
  });

  it("gives the ground unit variance and exponential correlation", () => {
    const fields = Array.from({ length: 3000 }, (_, seed) => groundField(seed, 1, 20));
    for (const lagM of [0, 10, 40]) {
      expectNear(
        mean(fields.map((field) => field(5, 5) * field(5 + 0.6 * lagM, 5 + 0.8 * lagM))),
        Math.exp(-lagM / 20),
        0.09,
      );
    }
  });
});

it("measures distance on the globe as WGS 84 does, also across the date line", () => {
  // A degree at 45 degrees of latitude is 111,132 m northwards and 78,847 m eastwards.
  expectNear(
    distanceM({ latitudeDeg: 44.995, longitudeDeg: 7 }, { latitudeDeg: 45.005, longitudeDeg: 7 }),
    1111.32,
    0.02,
  );
  expectNear(
    distanceM({ latitudeDeg: 45, longitudeDeg: 179.995 }, { latitudeDeg: 45, longitudeDeg: -179.995 }),
    788.47,
    0.02,
  );
});
