import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, it } from "vitest";
import { tracesToCsv } from "../../src/logs/write-csv.js";
import { brief, read } from "../support/logs.js";
import { traceOf } from "../support/traces.js";

const NAMES = [
  "0",
  "1",
  "007",
  "1.0",
  "NA",
  "-",
  "=SUM(A1)",
  "'@x",
  "#4",
  "a,b",
  'the "old" mast',
  "two\nlines",
  "<script>",
  "Süd;東",
  "__proto__",
];
const real = (min, max) => fc.double({ min, max, noNaN: true }).map((value) => value + 0);
const perhaps = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const sample = fc.record({
  stepS: real(1e-3, 5000),
  serving: perhaps(fc.constantFrom(...NAMES)),
  levels: fc.uniqueArray(fc.tuple(fc.constantFrom(...NAMES), real(-250, -1)), { selector: ([id]) => id, maxLength: 4 }),
  extra: real(1, 80),
});
const drive = fc.record({
  samples: fc.array(sample, { minLength: 1, maxLength: 12 }),
  series: fc.subarray([["latitudeDeg", "longitudeDeg"], ["xM", "yM"], ["sinrDb"]]),
  epochS: perhaps(real(0, 2e9)),
  hasEvents: fc.boolean(),
});

function toTrace({ samples, series, epochS, hasEvents }, index) {
  let timeS = -2;
  const timed = samples.map((one) => {
    timeS += one.stepS;
    return { ...one, timeS };
  });
  const trace = traceOf([{ timeS: -3, serving: "1", levels: [["1", -80]] }, ...timed], `drive ${index}`);
  for (const name of series.flat())
    trace[name] = Float64Array.from([7, ...samples.map(({ extra }, at) => (at % 3 ? extra : Number.NaN))]);
  if (epochS !== undefined) trace.epochS = epochS;
  if (hasEvents)
    trace.events = [
      { timeS: -2.5, kind: "attempt", from: "1", to: "=SUM(A1)" },
      { timeS, kind: "failure" },
    ];
  trace.cells = trace.cells.map(({ id }) =>
    id.length > 2 ? { id, carrier: "1850", pci: id.length, site: { xM: -id.length, yM: 0.1 } } : { id },
  );
  return trace;
}

/** Cells are numbered in the order in which they come, so compare by name. */
const byName = ({ name: _, cells, rowCell, serving, ...rest }) => ({
  ...rest,
  rowCell: Array.from(rowCell, (cell) => cells[cell]),
  serving: Array.from(serving, (cell) => cells[cell]),
});

it("reads back exactly the traces that were written", async () => {
  const property = fc.asyncProperty(fc.array(drive, { minLength: 1, maxLength: 3 }), async (drives) => {
    const traces = drives.map(toTrace);
    const log = await read(tracesToCsv(traces, { comment: "Synthetic" }));
    expect(log.traces.map(byName)).toEqual(traces.map(byName));
    expect(log.synthetic).toBe(true);
  });
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

it("opens the stored file, and writes it again as it was", async () => {
  const text = readFileSync("test/fixtures/stored/log-v1.csv", "utf8");
  const log = await read(text);
  const [out, back] = log.traces;
  expect(brief(log)).toEqual(["0: north*=-80.5 =south=-90", "1: =south*=-84"]);
  expect(out.cells[0]).toEqual({
    id: "north",
    carrier: "1850",
    pci: 17,
    site: { latitudeDeg: 48.11, longitudeDeg: 11.51 },
  });
  expect(out.events).toEqual([{ timeS: 0.4, kind: "success", from: "north", to: "=south" }]);
  expect([back.clockS, back.xM[0], back.serving[0], back.name]).toEqual([36_000, 5, -1, "log.csv #back"]);
  expect(
    tracesToCsv(log.traces, { comment: "Synthetic: every column of the format" }).replaceAll("log.csv #", ""),
  ).toBe(text);
});

it("tells a serving flag from a serving cell's name when cells are called 0 and 1", async () => {
  const header = "time_s,cell,level_dbm,serving";
  const wanted = ["0: 0*=-80 1=-90", "1: 0=-88 1*=-82"];
  expect(brief(await read([header, "0,0,-80,1", "0,1,-90,0", "1,0,-88,0", "1,1,-82,1"]))).toEqual(wanted);
  expect(brief(await read([header, "0,0,-80,0", "0,1,-90,0", "1,0,-88,1", "1,1,-82,1"]))).toEqual(wanted);
});

it("needs no serving column, and takes the usual names for further ones", async () => {
  const log = await read(["cell,time_s,level_dbm,lat,lon,sinr,earfcn", "B,0,-80,48,11,3,300", "A,0,-90,48,11,3,300"]);
  expect(brief(log)).toEqual(["0: B=-80 A=-90"]);
  const [{ latitudeDeg, sinrDb, cells }] = log.traces;
  expect([latitudeDeg[0], sinrDb[0], cells[0].carrier]).toEqual([48, 3, "300"]);
});

it("joins two encodings of one name, and warns of two spellings", async () => {
  const named = (first, second) => read(["time_s,cell,level_dbm", `0,${first},-80`, `1,${second},-81`]);
  expect((await named("Süd 1", "Su\u0308d\u00a01")).traces[0].cells).toEqual([{ id: "Süd 1" }]);
  expect((await named("Bridge", "BRIDGE")).warnings).toEqual([expect.stringContaining("two cells")]);
});
