import { describe, expect, it } from "vitest";
import { read } from "../support/logs.js";

const timed = (times, options, header = "time") =>
  read([`${header};pci;rsrp`, ...times.map((time, at) => `${time};1;${-80 - at}`)], options);
const timesOf = (log) => log.traces.map(({ timeS }) => [...timeS]);
const unixOf = ({ traces }) => traces.flatMap(({ timeS, epochS }) => Array.from(timeS, (time) => epochS + time));
const MOMENT_S = Date.UTC(2024, 4, 31, 14, 30, 5) / 1000;

describe("times", () => {
  it.each([
    "2024-05-31T14:30:0#Z",
    "2024-05-31 14:30:0#.000",
    "2024-05-31T20:00:0#+05:30",
    "2024-05-31 09:30:0# -0500",
    "2024-05-31 14:30:0# UTC",
    "2024/5/31 14:30:0#",
    "2024.05.31_14.30.0#",
    "2024-05-31_14-30-0#",
    "31.05.2024 14:30:0#,000",
    "31/05/2024, 14:30:0#",
    "5/31/2024 2:30:0# PM",
    "05/31/24 14:30:0#:000",
    "31-May-24 14:30:0#",
    "May 31st, 2024 at 2:30:0# p.m.",
    "Fri May 31 14:30:0# 2024",
    "Fri, 31 May 2024 14:30:0# GMT",
    "14:30:0# 31/05/2024",
    "2024年5月31日 14:30:0#",
    "20240531T14300#Z",
    "2024053114300#",
    "171716580#",
    "171716580#000",
    "171716580#000000",
    "171716580#000000000",
  ])("reads %s", async (pattern) => {
    expect(unixOf(await timed([5, 6, 8].map((second) => pattern.replace("#", second))))).toEqual([
      MOMENT_S,
      MOMENT_S + 1,
      MOMENT_S + 3,
    ]);
  });

  it("reads a spreadsheet's serial days", async () => {
    const serials = [0, 1].map((second) => (25_569 + (MOMENT_S + second) / 86_400).toFixed(10));
    expect(unixOf(await timed(serials))).toEqual([MOMENT_S, MOMENT_S + 1]);
  });

  it.each([
    [["23:59:59.5", "00:00:00.5", "00:00:01.5"]],
    [["11:59:59 PM", "12:00:00 AM", "12:00:01 AM"]],
    [["59:59.0", "00:00.0", "00:01.0"]],
    [["01/02/2024 23:59:59", "02/02/2024 00:00:00", "02/02/2024 00:00:01"]],
    [["01/02/2024 23:59:59", "01/03/2024", "01/03/2024 00:00:01"]],
    [["2024-03-31T01:59:59+01:00", "2024-03-31T03:00:00+02:00", "2024-03-31T03:00:01+02:00"]],
    [["12-31 23:59:59", "01-01 00:00:00", "01-01 00:00:01"]],
    [["02-28 23:59:59", "03-01 00:00:00", "03-01 00:00:01"]],
  ])("runs on across %s", async (times) => {
    expect(timesOf(await timed(times))).toEqual([[0, 1, 2]]);
  });

  it("runs on across midnight beside a date that stays that of the start", async () => {
    const log = await timed(["2024-05-31;23:59:59", "2024-05-31;00:00:00", "2024-05-31;00:00:01"], {}, "date;time");
    expect(timesOf(log)).toEqual([[0, 1, 2]]);
  });

  it("asks for the order of day and month only where it matters", async () => {
    const oneDay = await timed(["02/04/2025 10:00:00", "02/04/2025 10:00:01"]);
    expect([timesOf(oneDay), oneDay.traces[0].epochS]).toEqual([[[0, 1]], undefined]);
    expect(oneDay.timeReading).toMatch(/ambiguous.*--date-order/);
    const twoDays = ["02/04/2025 10:00:00", "03/04/2025 10:00:00"];
    await expect(timed(twoDays)).rejects.toThrow(/line 2: .*"02\/04\/2025".*--date-order dmy or mdy/);
    expect(unixOf(await timed(twoDays, { dateOrder: "mdy" }))).toEqual([
      Date.UTC(2025, 1, 4, 10) / 1000,
      Date.UTC(2025, 2, 4, 10) / 1000,
    ]);
    await expect(timed(["13/04/2025 10:00:00"], { dateOrder: "mdy" })).rejects.toThrow(/no date in the order mdy/);
  });

  it("asks for the unit of numbers that cannot be seconds", async () => {
    await expect(timed([0, 500, 1000])).rejects.toThrow(/--time-unit/);
    expect(timesOf(await timed([0, 500, 1000], { timeUnit: "ms" }))).toEqual([[0, 0.5, 1]]);
    expect(timesOf(await timed([0, 500, 1000], {}, "Time [ms]"))).toEqual([[0, 0.5, 1]]);
  });

  it("refuses times that have lost their seconds", async () => {
    const minutes = Array.from({ length: 60 }, (_, at) => `5/31/2024 14:${30 + Math.floor(at / 30)}`);
    await expect(timed(minutes)).rejects.toThrow(/lost their seconds/);
  });
});

describe("several drives in one file", () => {
  const names = (log) => log.traces.map(({ name }) => name);

  it("are told apart by a column, also when their rows alternate", async () => {
    const log = await timed(["a;0", "b;0", "a;1", "b;2"], {}, "run;time");
    expect([names(log), timesOf(log)]).toEqual([
      ["log.csv #a", "log.csv #b"],
      [
        [0, 1],
        [0, 2],
      ],
    ]);
  });

  it("are told apart by their terminal, which stays unnamed", async () => {
    for (const header of ["IMSI;time", "session;time"]) {
      expect(names(await timed(["001010000000007;0", "001010000000008;0"], {}, header))).toEqual([
        "log.csv #1",
        "log.csv #2",
      ]);
    }
  });

  it("are told apart by a long pause, or by a clock that starts again", async () => {
    expect(timesOf(await timed(["08:00:00", "08:00:01", "17:00:00", "17:00:02"]))).toEqual([
      [0, 1],
      [0, 2],
    ]);
    const again = await timed([0, 1, 2, 0, 1]);
    expect([timesOf(again), again.warnings]).toEqual([
      [
        [0, 1, 2],
        [0, 1],
      ],
      [expect.stringMatching(/starts again/)],
    ]);
  });

  it("are not seen in a table that is sorted by cell", async () => {
    const rows = ["A", "B"].flatMap((cell) => [0, 1, 2].map((time) => `${time},${cell},-80,${Number(cell === "A")}`));
    expect(timesOf(await read(["time_s,cell,level_dbm,serving", ...rows]))).toEqual([[0, 1, 2]]);
  });
});
