import { describe, expect, it } from "vitest";
import { createPlayer } from "../../src/evaluation/players.js";
import { parsePolicy } from "../../src/policies/spec.js";
import { prepareDrive } from "../../src/trace/drive.js";
import { eventsOf, SCORING, traceOf } from "../support/traces.js";

/** One sample a second, starting on the cell a; a null level is not listed. */
function levels(columns, timesS?) {
  const rows = columns.a.map((_, sample) => ({
    timeS: timesS?.[sample],
    serving: "a",
    levels: Object.entries(columns)
      .map(([id, column]) => [id, column[sample]])
      .filter(([, level]) => level !== null),
  }));
  return traceOf(rows);
}
const moves = (trace, policy, options?) => eventsOf(trace, policy, options).map(({ timeS, to }) => `${to}@${timeS}`);
const a3 = (settings = "") => `a3:filterK=0,${settings}`;
const flat = (level, count = 5) => new Array(count).fill(level);
const rising = levels({ a: flat(-90), b: [-92, -89, -87, -86, -84] });

function reasons(trace, policy) {
  const seen = [];
  const observe = (_, { reason }) => seen.push(reason);
  createPlayer(parsePolicy(policy), SCORING, { observe }).play(prepareDrive(trace, { holdS: 0, gapS: 30 }));
  return seen;
}

describe("A3's condition", () => {
  it("needs more than offset plus hysteresis, however they are split", () => {
    for (const split of ["offsetDb=0,hysteresisDb=3", "offsetDb=2,hysteresisDb=1", "offsetDb=-4,hysteresisDb=7"]) {
      expect(moves(rising, a3(`${split},tttMs=0`))).toEqual(["b@3"]);
    }
    expect(moves(rising, a3("hysteresisDb=2.5,tttMs=0"))).toEqual(["b@2"]);
  });

  it("adds a cell's offset to it as a neighbour and as the serving cell", () => {
    expect(moves(rising, a3("tttMs=0,cellOffsetsDb.b=3"))).toEqual(["b@1"]);
    expect(moves(rising, a3("tttMs=0,cellOffsetsDb.a=2"))).toEqual(["b@4"]);
  });

  it("applies a pair's offset in one direction only", () => {
    const trace = levels({ a: flat(-90, 4), b: [-90, -88, -92, -94] });
    const policy = (from, to) => ({
      label: "pair",
      family: "a3",
      parameters: { filterK: 0, tttMs: 0, pairOffsets: [{ from, to, offsetDb: 2 }] },
    });
    expect(moves(trace, policy("a", "b"))).toEqual(["b@1", "a@3"]);
    expect(moves(trace, policy("b", "a"))).toEqual([]);
  });

  it("is looked at only strictly below the gate", () => {
    const trace = levels({ a: [-94, -95, -96], b: flat(-80, 3) });
    expect(moves(trace, a3("tttMs=0,gateDbm=-95"))).toEqual(["b@2"]);
    expect(reasons(trace, a3("tttMs=0,gateDbm=-95"))).toEqual(["gate-closed", "gate-closed", "timer-expired"]);
  });

  it("compares filtered levels: at k = 4 and 200 ms, a step of 8 dB shows as 4, 6, 7", () => {
    const trace = levels({ a: flat(-90), b: [-90, -82, -82, -82, -82] }, [0, 0.2, 0.4, 0.6, 0.8]);
    expect(moves(trace, "a3:filterK=4,tttMs=0,hysteresisDb=3.5")).toEqual(["b@0.2"]);
    expect(moves(trace, "a3:filterK=4,tttMs=0,hysteresisDb=6")).toEqual(["b@0.6"]);
  });
});

describe("A3's timers", () => {
  const brief = levels({ a: flat(-90), b: [-99, -80, -91, -91, -91] });

  it("run out between samples, before the next one can cancel them", () => {
    expect(moves(brief, a3("tttMs=640"))).toEqual(["b@1.64"]);
  });

  it("are cancelled by a sample at their very end", () => {
    expect(moves(brief, a3("tttMs=1000"))).toEqual([]);
  });

  it("start anew after the condition has failed once", () => {
    const trace = levels({ a: flat(-90, 6), b: [-80, -88, -80, -80, -80, -80] });
    expect(moves(trace, a3("tttMs=1280"))).toEqual(["b@3.28"]);
  });

  it("belong to one neighbour each: the strongest of those that have run out wins", () => {
    const trace = levels({ a: flat(-90), b: flat(-85), c: flat(-84), d: [-99, -83, -83, -83, -83] });
    expect(moves(trace, a3("tttMs=1280"))).toEqual(["c@1.28"]);
  });

  it("are not handed to the next cell in a slot", () => {
    const trace = levels({ a: flat(-90), b: [-80, null, null, null, null], c: [null, -80, -80, -80, -80] });
    expect(moves(trace, a3("tttMs=1280"))).toEqual(["c@2.28"]);
  });

  it("start anew after a handover", () => {
    const trace = levels({ a: flat(-90), b: flat(-85), c: [-99, -70, -70, -70, -70] });
    expect(moves(trace, a3("tttMs=1280"))).toEqual(["b@1.28", "c@3.28"]);
  });

  it("do not run out far into a gap", () => {
    const trace = levels({ a: flat(-90, 2), b: flat(-80, 2) }, [0, 100]);
    expect(moves(trace, a3("tttMs=5120"), { gapS: 3 })).toEqual([]);
  });
});

describe("A3's hold-off", () => {
  const back = levels({ a: flat(-90), b: [-80, -99, -99, -99, -99] });

  it("puts the next handover off until its own end", () => {
    expect(moves(back, a3("tttMs=0"))).toEqual(["b@0", "a@1"]);
    expect(moves(back, a3("tttMs=0,holdOffMs=2500"))).toEqual(["b@0", "a@2.5"]);
    expect(reasons(back, a3("tttMs=0,holdOffMs=2500")).slice(1, 3)).toEqual(["hold-off", "hold-off"]);
  });

  it("does not keep a terminal on a cell that is gone", () => {
    const lost = levels({ a: flat(-90, 3), b: [-80, null, null] });
    expect(moves(lost, a3("tttMs=0,holdOffMs=2500"))).toEqual(["b@0", "a@1"]);
  });
});

describe("A5", () => {
  const a5 = (settings = "") => `a5:filterK=0,hysteresisDb=1,threshold1Dbm=-100,threshold2Dbm=-95,${settings}`;

  it("needs the serving cell strictly below threshold 1 less the hysteresis", () => {
    expect(moves(levels({ a: [-100, -101, -102], b: flat(-80, 3) }), a5("tttMs=0"))).toEqual(["b@2"]);
  });

  it("needs the neighbour, with its offset, strictly above threshold 2 plus the hysteresis", () => {
    const trace = levels({ a: flat(-110, 4), b: [-96, -95, -94, -93] });
    expect(moves(trace, a5("tttMs=0"))).toEqual(["b@3"]);
    expect(moves(trace, a5("tttMs=0,cellOffsetsDb.b=2"))).toEqual(["b@1"]);
  });

  it("needs both for the whole time to trigger", () => {
    const trace = levels({ a: [-110, -99, -110, -110, -110], b: flat(-80) });
    expect(moves(trace, a5("tttMs=1280"))).toEqual(["b@3.28"]);
  });

  it("puts both thresholds 6 dB above the outage threshold by default", () => {
    const trace = levels({ a: [-94, -95, -95], b: [-80, -94, -93] });
    expect(moves(trace, "a5:filterK=0,hysteresisDb=0,tttMs=0", { thresholdDbm: -100 })).toEqual(["b@2"]);
  });
});
