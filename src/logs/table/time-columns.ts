import { InputError } from "../../input/error.js";
import { DAY_S, parseDate } from "../calendar.js";
import { type Clock, parseTime, WallClock } from "../clock.js";
import { type DecimalMark, isBlank, isPlaceholder, parseNumber } from "../numbers.js";
import type { LogOptions } from "../options.js";
import type { Recording } from "../recording.js";
import { quote } from "../skips.js";
import type { TableColumn } from "./meaning.js";

type TimeUnit = NonNullable<LogOptions["timeUnit"]>;

export interface TimeColumns {
  time: TableColumn;
  date?: TableColumn;
  /** A second clock that stamps each measurement, while `time` says when the row was written. */
  stamp?: TableColumn;
  clock: Clock;
}

const UNITS: Record<TimeUnit, { perSecond: number; name: string }> = {
  s: { perSecond: 1, name: "seconds" },
  ms: { perSecond: 1e3, name: "milliseconds" },
  us: { perSecond: 1e6, name: "microseconds" },
  ns: { perSecond: 1e9, name: "nanoseconds" },
  days: { perSecond: 1 / DAY_S, name: "spreadsheet days" },
};
const SPREADSHEET_DAYS_TO_1970 = 25_569;
/** From 1998 to 2096. */
const isUnixTime = (seconds: number) => seconds > 9e8 && seconds < 4e9;

/** Chooses among the columns that are named like times by what they hold, and says in the recording how they are read. */
export function chooseTimeColumns(
  columns: TableColumn[],
  rows: string[][],
  decimalMark: DecimalMark,
  recording: Recording,
): TimeColumns | undefined {
  // Where no name says so, a column of times of day shows what it is.
  const isNamed = columns.some(({ quantity }) => quantity === "time");
  const holdsClock = ({ index }: TableColumn) => rows.slice(0, 5).some((row) => /\d:\d\d:\d\d/.test(row[index] ?? ""));
  const candidates = columns
    .filter(
      (column) =>
        column.quantity === "time" ||
        column.quantity === "date" ||
        (!isNamed && !column.quantity && holdsClock(column)),
    )
    .map((column): TableColumn => (column.quantity ? column : { ...column, quantity: "time", rank: 100 }))
    // The plainest name first, whatever the order of the columns.
    .sort((a, b) => a.rank - b.rank || a.known.size - b.known.size || (a.name < b.name ? -1 : 1))
    .map((column) => {
      const texts = rows.map((row) => row[column.index] ?? "").filter((text) => !isBlank(text));
      return { column, texts, kind: kindOf(column, texts.slice(0, 50), decimalMark) };
    });
  const times = candidates.filter(
    ({ kind, column }) => kind && kind !== "date" && (column.quantity === "time" || column.rank >= 0),
  );
  const varies = ({ texts }: (typeof times)[number]) => texts.some((text) => text !== texts[0]);
  const usable = times.filter((one) => one.column.rank < 0 || varies(one));
  // Between equal names a written time wins, as it needs no unit.
  const chosen =
    usable.find((one) => one.kind !== "number" && one.column.rank === usable[0].column.rank) ?? usable[0] ?? times[0];
  if (!chosen) return undefined;
  const time = chosen.column;
  if (chosen.kind === "number") {
    const values = chosen.texts.map((text) => parseNumber(text, decimalMark)).filter((value) => !Number.isNaN(value));
    return { time, clock: numberClock(time, values, decimalMark, recording) };
  }
  const dates = candidates.filter(
    ({ kind, column }) => kind === "date" || (kind === "moment" && column.quantity === "date"),
  );
  const date = chosen.kind === "time of day" ? dates[0]?.column : undefined;
  const stamp = times.find(
    (one) =>
      one.kind === "number" &&
      varies(one) &&
      new Set(one.texts).size < new Set(chosen.texts).size / 2 &&
      one.texts.some((text) => parseNumber(text, decimalMark) > 1e10),
  );
  recording.timeReading = date || chosen.kind === "moment" ? "date and time of day" : "time of day, without a date";
  return { time, date, stamp: stamp?.column, clock: new WallClock(recording.calendar) };
}

function kindOf(column: TableColumn, texts: string[], decimalMark: DecimalMark) {
  const counts = { number: 0, moment: 0, "time of day": 0, date: 0 };
  for (const text of texts) {
    const isCompact = /^(?:19|20)\d\d[01]\d[0-3]\d[0-2]\d[0-5]\d[0-5]\d(?:\.?\d{3})?$/.test(text);
    const written = parseTime(text);
    if (column.quantity === "date" && parseDate(text) && !/^\d+\.\d+$/.test(text)) counts.date++;
    else if (!isCompact && !Number.isNaN(parseNumber(text, decimalMark))) counts.number++;
    else if (written) counts[Number.isNaN(written.seconds) ? "date" : written.date ? "moment" : "time of day"]++;
  }
  const kinds = Object.keys(counts) as (keyof typeof counts)[];
  const kind = kinds.reduce((best, next) => (counts[next] > counts[best] ? next : best));
  return counts[kind] > 0 ? kind : undefined;
}

function numberClock(column: TableColumn, values: number[], decimalMark: DecimalMark, recording: Recording): Clock {
  const sorted = [...new Set(values)].sort((a, b) => a - b);
  const steps = sorted
    .slice(1)
    .map((value, index) => value - sorted[index])
    .sort((a, b) => a - b);
  const typical = sorted[sorted.length >> 1];
  const unit =
    recording.options.timeUnit ??
    findUnit(column, typical, steps[Math.floor(0.9 * steps.length)] ?? 1, recording.source);
  const { perSecond, name } = UNITS[unit];
  const shift = unit === "days" && typical > SPREADSHEET_DAYS_TO_1970 ? SPREADSHEET_DAYS_TO_1970 : 0;
  const isUnix = isUnixTime((typical - shift) / perSecond);
  recording.isUnixTime = isUnix;
  recording.keepsClock = unit === "s" || (!isUnix && unit !== "days");
  recording.timeReading = isUnix && unit !== "days" ? `Unix time in ${name}` : name;
  return {
    day: 0,
    seconds: Number.NaN,
    read(text) {
      const value = parseNumber(text, decimalMark);
      let seconds = (value - shift) / perSecond;
      if (unit === "days") seconds = Math.round(seconds * 1000) / 1000;
      // A fraction of a day starts again at midnight.
      if (unit === "days" && !isUnix) seconds += DAY_S * (Math.round((this.seconds - seconds) / DAY_S) || 0);
      if (
        isUnix
          ? !isUnixTime(seconds)
          : !(Math.abs(seconds) < 1e12) || (value !== -1 && isPlaceholder(value) && !recording.exact)
      )
        return false;
      this.seconds = seconds;
      return true;
    },
  };
}

function findUnit({ known, name }: TableColumn, typical: number, step: number, source: string): TimeUnit {
  const units = ["ms", "us", "ns", "s"] as const;
  const unit = units.find((one) => known.has(one)) ?? units.find((one) => isUnixTime(typical / UNITS[one].perSecond));
  if (unit) return unit;
  if (step < 0.001 && (typical < 2 || (typical > 35_000 && typical < 75_000))) return "days";
  if (step < 40) return "s";
  throw new InputError(
    `The times in column ${quote(name)} rise in steps of about ${Math.round(step)} and name no unit. Say which it is with --time-unit: s, ms, us or ns.`,
    { source },
  );
}
