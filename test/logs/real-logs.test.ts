import { join } from "node:path";
import { expect, it } from "vitest";
import { whyNotReplayable } from "../../src/logs/replayable.js";
import { loadLogs } from "../../src/runtime/log-files.js";
import { countChanges, skippedLines } from "../support/logs.js";
import { describeWithRealLogs, REAL_LOGS } from "../support/needs.js";

const load = async (path, options = {}) => (await loadLogs([join(REAL_LOGS, path)], options))[0];
const countEvents = (log, kind) => log.traces[0].events.filter((event) => event.kind === kind).length;

describeWithRealLogs("real logs", () => {
  it.each([
    ["nemo/volte-101013.nmf", 25, 13],
    ["nemo/volte-102204.nmf", 10, 4],
    ["nemo/volte-102445.nmf", 18, 14],
    ["nemo/upload-101737.nmf", 6, 6],
    ["nemo/upload-105405.nmf", 91, 5],
    ["nemo/failures-124903.nmf", 20, 3],
    ["wide-xlsx/cairo.xlsx", 97],
    ["nemo-csv/drone-20m.csv", 30],
    ["nemo-csv/drone-30m.csv", 58],
    ["gnettrack/b11jk.txt", 5],
    ["gnettrack/b11jp2.txt", 5],
    ["gnettrack/b15jku.txt", 6],
    ["gnettrack/w11jk.txt", 5],
    ["gsm/drives.csv", 214],
    ["jsonl/flight1.jsonl", 16],
    // 105 if the row without service, with PCI 0 and level 0, is taken for a cell.
    ["modem/flight.txt", 104],
    ["android/cellinfo.txt", 14],
  ])("%s has %i changes of cell", async (path, changes, attempts) => {
    const log = await load(path);
    expect(countChanges(log)).toBe(changes);
    expect(whyNotReplayable(log)).toBeUndefined();
    expect(log.warnings).toEqual([]);
    if (attempts === undefined) return;
    const failures = path.includes("failures") ? 1 : 0;
    expect(["attempt", "success", "failure"].map((kind) => countEvents(log, kind))).toEqual([
      attempts,
      attempts - failures,
      failures,
    ]);
  });

  it("counts the samples and serving cells of the workbook", async () => {
    const [{ serving }] = (await load("wide-xlsx/cairo.xlsx")).traces;
    expect([serving.length, new Set(serving).size]).toEqual([1091, 24]);
  });

  it("says why two logs cannot be replayed", async () => {
    expect(whyNotReplayable(await load("gnettrack/no-neighbours.txt"))).toMatch(/no neighbour measurements/);
    expect(whyNotReplayable(await load("gnettrack/unnamed-neighbour.csv"))).toMatch(/not that neighbour's identity/);
  });

  it("does not take spilled records for neighbours", async () => {
    const log = await load("modem/corrupt.txt");
    expect(skippedLines(log)["rows with more fields than the header"]).toEqual([3, 7]);
    expect(log.skipped.find(({ cause }) => cause.includes("spilled")).count).toBe(13);
    expect(log.traces[0].rowLevelDbm.every((level) => level < -50 && level > -125)).toBe(true);
  });

  it("finds the drives of a folder and their sites", async () => {
    const log = await load("gsm", { sites: join(REAL_LOGS, "gsm/sites.csv") });
    const serving = log.traces.flatMap(({ cells, serving }) => [...new Set(serving)].map((cell) => cells[cell]));
    expect(log.traces).toHaveLength(36);
    expect(serving.filter(({ site }) => site).length / serving.length).toBeGreaterThan(0.9);
    const foreign = await load("gsm/drives.csv", { sites: join(REAL_LOGS, "sites/opencellid.csv") });
    expect(foreign.warnings.join()).toMatch(/^0 of \d+ cells were found/);
  });

  it("passes over a licence beside the logs", async () => {
    const logs = await loadLogs([join(REAL_LOGS, "nemo"), join(REAL_LOGS, "nemo-csv")]);
    expect(logs).toHaveLength(8);
    expect(logs.filter(({ warnings }) => warnings.join().includes("LICENSE"))).toHaveLength(2);
  });
});
