import { type Calendar, DAY_S, parseDate } from "./calendar.js";

export interface WrittenTime {
  /** Empty for a time of day alone. */
  date: string;
  /** Since midnight UTC of that date; NaN for a date alone. */
  seconds: number;
  /** After how long a clock without a date starts again. */
  periodS: number;
}

const TAIL = String.raw`\s*(?:([ap])\.?m\.?)?\s*(?:[a-z]{1,5})?\s*(?:([+-])(\d\d?):?(\d\d)?)?(?:\[[\w/]+\])?(?: (\d{4}))?$`;
const WITH_SECONDS = new RegExp(String.raw`(?<![\d:])(\d\d?)([:._-])(\d\d?)\2(\d\d?)(?:[.,:](\d+))?${TAIL}`, "i");
const COMPACT = new RegExp(
  String.raw`(?<=^\d{8}[T_ -]?|^\d{4}-\d\d-\d\d[T_ ])(\d\d)()(\d\d)(\d\d)(?:[.,]?(\d+))?${TAIL}`,
  "i",
);
const TWO_PARTS = new RegExp(String.raw`(?<![\d:])(\d\d?)(:)(\d\d)()(?:[.,](\d+))?${TAIL}`, "i");

/** A time of day, a date, or both, in the usual spellings. */
export function parseTime(text: string): WrittenTime | undefined {
  if (text.length > 64) return undefined;
  const match = WITH_SECONDS.exec(text) ?? COMPACT.exec(text) ?? TWO_PARTS.exec(text);
  if (!match || (match.index === 0 && match[2] === "-")) {
    return parseDate(text) && { date: text, seconds: Number.NaN, periodS: DAY_S };
  }
  const [, first, , second, third, decimals, half, zoneSign, zoneHours, zoneMinutes, year] = match;
  let date =
    match.index === 0 ? "" : text.slice(0, match.index - (/[\dT_ -]/i.test(text[match.index - 1]) && match[2] ? 1 : 0));
  if (!match[2]) date = date.replace(/[T_ -]$/i, "");
  if (year) date += ` ${year}`;
  const fraction = decimals ? Number(decimals) / 10 ** decimals.length : 0;
  if (Number(second) > 59 || Number(third) > 60) return undefined;
  // Spreadsheets show a time with a fraction as minutes and seconds.
  if (!third && !date && !half) return { date, seconds: 60 * Number(first) + Number(second) + fraction, periodS: 3600 };
  const hours = half ? (Number(first) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : Number(first);
  if (hours > 24 && date) return undefined;
  const zoneS = zoneSign ? Number(`${zoneSign}60`) * (60 * Number(zoneHours) + Number(zoneMinutes ?? 0)) : 0;
  return { date, seconds: 3600 * hours + 60 * Number(second) + Number(third) - zoneS + fraction, periodS: DAY_S };
}

/** Reads the time of one row after another into `day` (a number from the calendar, or 0) and `seconds`. */
export interface Clock {
  day: number;
  seconds: number;
  read(time: string, date: string, line: number): boolean;
}

export class WallClock implements Clock {
  day = 0;
  seconds = Number.NaN;
  private readonly calendar: Calendar;
  private date = "";

  constructor(calendar: Calendar) {
    this.calendar = calendar;
  }

  read(time: string, date: string, line: number): boolean {
    const written = parseTime(time);
    if (!written) return false;
    const writtenDate = date || written.date;
    if (writtenDate) {
      if (writtenDate !== this.date) {
        const day = this.calendar.dayOf(writtenDate, line) || this.calendar.dayOf(parseTime(date)?.date ?? "", line);
        if (day === 0) return false;
        this.day = day;
        this.date = writtenDate;
      }
      // Spreadsheets leave out the time at midnight.
      this.seconds = written.seconds || 0;
    } else {
      // Without a date, the nearest reading to the row before carries a drive across midnight.
      const turns = Math.round((this.seconds - written.seconds) / written.periodS) || 0;
      this.seconds = written.seconds + turns * written.periodS;
    }
    if (this.day > 0) this.calendar.noteTime(this.day, this.seconds);
    return true;
  }
}
