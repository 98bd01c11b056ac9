import fc from "fast-check";
import { gzipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { InputError } from "../../src/input/error.js";
import { readLog } from "../../src/logs/read.js";
import { tracesToCsv } from "../../src/logs/write-csv.js";
import { IMEI, IMSI, madeUpDrive, START_S, WRITERS, writeLog } from "../support/log-writers.mjs";
import { bytesOf, inChunks, read, samplesOf, workbook } from "../support/logs.js";

const expected = (writer, drive) =>
  drive.map(({ second, cells }) => ({
    timeS: second,
    serving: writer.id(cells[0]),
    levels: cells.map((cell) => [writer.id(cell), cell.level]),
  }));
const fromStart = (trace) => samplesOf(trace).map((sample) => ({ ...sample, timeS: sample.timeS - trace.timeS[0] }));
const utf16 = (text) => new Uint8Array(Buffer.from(text, "utf16le"));
const mapLines = (text, change) => `${change(text.trimEnd().split("\n")).join("\n")}\n`;

/** Ways to save any log again. */
const RESAVED = {
  "a byte-order mark": (text) => `\uFEFF${text}`,
  "UTF-16": (text) => utf16(`\uFEFF${text}`),
  "UTF-16 without a mark": utf16,
  "big-endian UTF-16": (text) => new Uint8Array(Buffer.from(text, "utf16le").swap16()),
  "a Windows-1252 title": (text) => new Uint8Array(Buffer.from(`Messfahrt München, Süd\n\n${text}`, "latin1")),
  "CRLF line ends": (text) => text.replaceAll("\n", "\r\n"),
  "CR line ends": (text) => text.replaceAll("\n", "\r"),
  "no last line end": (text) => text.slice(0, -1),
  "empty rows": (text) => text.replaceAll("\n", "\n\n"),
  "a footer": (text) => `${text}\nExported 2024-06-01\nTotal,40\n`,
  "lower case": (text) => text.toLowerCase(),
  "upper case": (text) => text.toUpperCase(),
  gzip: (text) => gzipSync(bytesOf(text)),
  "zero bytes at the end": (text) => text + "\0".repeat(300),
};

/** Ways to save a table again, given its rows. */
const RETABLED = {
  "semicolons and decimal commas": (rows) =>
    rows.map((row) => row.map((text) => text.replace(/^( ?-?\d+)\.(\d+)$/, "$1,$2")).join(";")),
  "quotes and decimal commas": (rows) =>
    rows.map((row) => row.map((text) => `"${text.replace(/^(-?\d+)\.(\d+)$/, "$1,$2")}"`).join()),
  "padded fields": (rows) => rows.map((row) => row.join(" | ")),
  "columns in reverse": (rows) =>
    rows.map((row) =>
      rows[0]
        .map((_, at) => row[at] ?? "")
        .reverse()
        .join(),
    ),
  "a row of units": ([header, ...rows]) => [header, header.map(() => "dBm"), ...rows].map(String),
  "the header on every page": ([header, ...rows]) =>
    rows.flatMap((row, at) => (at % 25 ? [row] : [header, row])).map(String),
  "typographic minus signs": (rows) => rows.map((row) => row.map((text) => text.replace(/^-(?=\d)/, "\u2212")).join()),
};

describe.each(Object.entries(WRITERS))("%s", (name, writer) => {
  const drive = [...madeUpDrive(7, 40)];
  const text = writeLog(writer, drive);
  const isTable = !["nemo", "jsonLines"].includes(name);
  const rows = text
    .split("\n")
    .filter((line) => line && !line.startsWith("#"))
    .map((line) => line.split(/[,\t]/));

  it("reads back any drive that was written, however the bytes are cut", async () => {
    const property = fc.asyncProperty(
      fc.nat(),
      fc.integer({ min: 2, max: 60 }),
      fc.integer({ min: 7, max: 900 }),
      async (seed, count, size) => {
        const made = [...madeUpDrive(seed, count)];
        const log = await readLog({
          name: `some/folder/${writer.file}`,
          bytes: inChunks(bytesOf(writeLog(writer, made)), size),
        });
        const [trace] = log.traces;
        expect([log.format, log.traces.length, trace.name, log.warnings]).toEqual([writer.format, 1, writer.file, []]);
        expect(fromStart(trace)).toEqual(expected(writer, made));
        if (writer.has.includes("date")) expect(trace.epochS + trace.timeS[0]).toBe(START_S);
        if (writer.has.includes("sinr")) expect([...trace.sinrDb]).toEqual(made.map(({ sinr }) => sinr));
        if (!writer.has.includes("position")) return;
        expect([...trace.latitudeDeg]).toEqual(made.map(({ latitude }) => latitude));
        expect([...trace.longitudeDeg]).toEqual(made.map(({ longitude }) => longitude));
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 8 });
  });

  it.each(Object.entries(RESAVED))("is the same with %s", async (_, resave) => {
    expect(fromStart((await read(resave(text))).traces[0])).toEqual(expected(writer, drive));
  });

  it.runIf(isTable).each(Object.entries(RETABLED))("is the same with %s", async (_, retable) => {
    expect(fromStart((await read(retable(rows))).traces[0])).toEqual(expected(writer, drive));
  });

  it.runIf(isTable && rows[0].length <= 26)("is the same as a workbook", async () => {
    const typed = rows.map((row) => row.map((field) => (/^-?[\d.]+$/.test(field) ? Number(field) : field)));
    expect(fromStart((await read(workbook({ Notes: [["About this file"]], Data: typed }))).traces[0])).toEqual(
      expected(writer, drive),
    );
  });

  it("is the same with its rows out of order, and says so", async () => {
    const log = await read(
      writeLog(
        writer,
        drive.map((_, at) => drive[(at * 17 + 5) % 40]),
      ),
    );
    expect(log.traces.map(fromStart)).toEqual([expected(writer, drive)]);
    if (name !== "nemo") expect(log.warnings.join()).toMatch(/out of time order/);
  });

  it("makes up nothing wherever the file is cut off", async () => {
    const whole = expected(writer, drive);
    for (let cut = 1; cut < 60; cut += name === "own" ? 1 : 2) {
      const samples = fromStart((await read(text.slice(0, -cut))).traces[0]);
      expect(samples.slice(0, -1)).toEqual(whole.slice(0, samples.length - 1));
      expect(whole[samples.length - 1].levels, `${cut} short`).toEqual(expect.arrayContaining(samples.at(-1).levels));
    }
  });

  it("keeps no subscriber or device identifier", async () => {
    const log = await read(text);
    const kept = JSON.stringify([log, [...log.globalIds]]) + tracesToCsv(log.traces);
    const refused = await read(mapLines(text, (lines) => lines.slice(5))).then(
      JSON.stringify,
      (error) => error.message,
    );
    for (const secret of [IMEI, IMSI.slice(2)]) expect(kept + refused).not.toContain(secret);
  });

  it("gives sound traces or a message for a mutated file", async () => {
    const small = writeLog(writer, drive.slice(0, 12));
    const pieces = [
      '"',
      ",",
      "\n",
      "\t",
      ";",
      "-",
      "9",
      "e99",
      "NaN",
      "\0",
      "#",
      "{",
      "}",
      "[",
      ":",
      ".",
      "99999999999999999999",
      "__proto__",
      "",
    ];
    const edit = fc.tuple(fc.nat(small.length), fc.constantFrom(0, 0, 1, 3, 40), fc.constantFrom(...pieces));
    const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 12 }), async (edits) => {
      await expectSound(
        edits.reduce((now, [at, gone, piece]) => now.slice(0, at) + piece + now.slice(at + gone), small),
      );
    });
    await fc.assert(property, { seed: 2, numRuns: Number(process.env.HYSTERON_MUTATIONS ?? 40) });
  });
});

it("gives sound traces or a message for damaged workbooks and gzip files", async () => {
  const sound = [
    workbook({
      Data: [
        ["time", "pci", "rsrp"],
        [1, 7, -80],
        [2, 7, -81],
      ],
    }),
    gzipSync(bytesOf(writeLog(WRITERS.own, [...madeUpDrive(1, 30)]))),
  ];
  const property = fc.asyncProperty(
    fc.constantFrom(...sound),
    fc.nat(),
    fc.nat(255),
    fc.boolean(),
    async (bytes, at, value, isCut) => {
      await expectSound(isCut ? bytes.slice(0, at % bytes.length) : bytes.with(at % bytes.length, value));
    },
  );
  await fc.assert(property, { seed: 3, numRuns: Number(process.env.HYSTERON_MUTATIONS ?? 150) });
});

async function expectSound(content) {
  const log = await read(content).catch((error) => {
    if (!(error instanceof InputError)) throw error;
  });
  for (const trace of log?.traces ?? []) {
    const { timeS, rowStart, rowCell, cells } = trace;
    const isSound = samplesOf(trace).every(
      ({ timeS: time, levels }, at) =>
        time > (timeS[at - 1] ?? -Infinity) &&
        new Set(levels.map(([id]) => id)).size === levels.length &&
        levels.every(([, level]) => level < 31 && level > -999),
    );
    expect([isSound, rowStart.at(-1), new Set(cells.map(({ id }) => id)).size]).toEqual([
      true,
      rowCell.length,
      cells.length,
    ]);
  }
}
