import { InputError } from "../input/error.js";
import type { LogOptions } from "./options.js";
import { quote } from "./skips.js";

type DateOrder = NonNullable<LogOptions["dateOrder"]>;

interface WrittenDate {
  text: string;
  line: number;
  /** Unix time of its midnight under each order, NaN where that order gives no date. */
  startS: Record<DateOrder, number>;
  hasYear: boolean;
  /** The first and last time of day seen on it. */
  firstS: number;
  lastS: number;
}

export const DAY_S = 86_400;
const ORDERS: DateOrder[] = ["dmy", "mdy", "ymd"];
const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\b/;
const LEAP_YEAR = 2000;
const LONGEST_MIDNIGHT_GAP_S = 3600;

/** Collects the dates of a log as they are written, since only all of them together show the order of their parts. */
export class Calendar {
  private readonly dates: WrittenDate[] = [];
  private readonly numbers = new Map<string, number>();

  /** The number of a date, from 1, or 0 where the text is no date. */
  dayOf(text: string, line: number): number {
    let day = this.numbers.get(text);
    if (day === undefined) {
      const parsed = parseDate(text);
      if (!parsed) return 0;
      day = this.dates.push({ ...parsed, text, line, firstS: Infinity, lastS: -Infinity });
      this.numbers.set(text, day);
    }
    return day;
  }

  noteTime(day: number, seconds: number): void {
    const date = this.dates[day - 1];
    date.firstS = Math.min(date.firstS, seconds);
    date.lastS = Math.max(date.lastS, seconds);
  }

  /** The Unix time at which each day starts, by its number. `doubt` says why those times are only good for differences. */
  resolve(asked: DateOrder | undefined, source: string): { startS: number[]; doubt?: string } {
    const used = this.dates.filter((date) => date.firstS <= date.lastS);
    for (const order of ORDERS)
      placeInYear(
        used.filter(({ hasYear }) => !hasYear),
        order,
      );
    const fits = (order: DateOrder) => used.every((date) => !Number.isNaN(date.startS[order]));
    const orders = (asked ? [asked] : ORDERS).filter(fits);
    if (orders.length === 0) {
      const odd = used.find((date) =>
        Number.isNaN(date.startS[asked ?? ORDERS.find((o) => used[0].startS[o]) ?? "dmy"]),
      );
      const problem = asked
        ? `is no date in the order ${asked}. Change --date-order`
        : "is in another order than the dates before it. Write all dates in one order";
      throw new InputError(`${quote(odd?.text ?? "")} ${problem}.`, { source, line: odd?.line });
    }
    const most = Math.max(...orders.map((order) => midnightsCrossed(used, order)));
    const [order, ...rivals] = orders.filter((candidate) => midnightsCrossed(used, candidate) === most);
    const unclear = used.find((date) => rivals.some((rival) => date.startS[rival] !== date.startS[order]));
    const shift = (date: WrittenDate, by: DateOrder) => date.startS[by] - used[0].startS[by];
    const mend = `--date-order ${[order, ...rivals].join(" or ")}`;
    if (unclear && used.some((date) => rivals.some((rival) => shift(date, rival) !== shift(date, order)))) {
      throw new InputError(
        `The date ${quote(unclear.text)} can be read day first or month first, and the log spans several dates. Pass ${mend}.`,
        { source, line: unclear.line },
      );
    }
    const startS = [0, ...this.dates.map((date) => date.startS[order])];
    if (used.some((date) => !date.hasYear)) return { startS, doubt: "the dates have no year" };
    return { startS, doubt: unclear && `${quote(unclear.text)} is ambiguous, which changes no result (${mend})` };
  }
}

/** Dates without a year have a 29 February only if one is written, and their January follows their December. */
function placeInYear(dates: WrittenDate[], order: DateOrder): void {
  const [february, leapDay, december] = [
    midnightS(LEAP_YEAR, 2, 1),
    midnightS(LEAP_YEAR, 2, 29),
    midnightS(LEAP_YEAR, 12, 1),
  ];
  const hasLeapDay = dates.some(({ startS }) => startS[order] === leapDay);
  const hasDecember = dates.some(({ startS }) => startS[order] >= december);
  for (const { startS } of dates) {
    if (hasDecember && startS[order] < february) startS[order] += 366 * DAY_S;
    if (!hasLeapDay && startS[order] > leapDay) startS[order] -= DAY_S;
  }
}

/** How often the log runs on from one day into the next, under one order. */
function midnightsCrossed(dates: WrittenDate[], order: DateOrder): number {
  const byStart = new Map(dates.map((date) => [date.startS[order], date]));
  return dates.filter((date) => {
    const next = byStart.get(date.startS[order] + DAY_S);
    return next && next.firstS + DAY_S - date.lastS < LONGEST_MIDNIGHT_GAP_S;
  }).length;
}

export function parseDate(text: string): Pick<WrittenDate, "startS" | "hasYear"> | undefined {
  if (text.length > 40) return undefined;
  const bare = text
    .toLowerCase()
    .replace(WEEKDAY, "")
    .replace(/(?<=\d)(?:st|nd|rd|th)\b|[年月日년월일]|\bat\b/g, " ")
    .replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3");
  if (!/^[a-z\d\s,./_-]+$/.test(bare)) return undefined;
  const words = bare.match(/[a-z]+/g) ?? [];
  const parts = bare.match(/\d+/g) ?? [];
  const [a, b, c] = parts.map(Number);
  if (parts.length < 1 || words.length > 1 || parts.length + words.length > 3) return undefined;
  const hasYear = parts.length + words.length === 3;
  const yearFirst = parts[0]?.length === 4;
  let starts: number[];
  if (words.length === 1) {
    const month = MONTHS.indexOf(words[0].slice(0, 3)) + 1;
    starts = Array(3).fill(yearFirst ? midnightS(a, month, b) : midnightS(b ?? LEAP_YEAR, month, a));
  } else if (yearFirst) starts = Array(3).fill(midnightS(a, b, c));
  else if (!hasYear) starts = [midnightS(LEAP_YEAR, b, a), midnightS(LEAP_YEAR, a, b), Number.NaN];
  else starts = [midnightS(c, b, a), midnightS(c, a, b), midnightS(a, b, c)];
  const [dmy, mdy, ymd] = starts;
  return starts.every(Number.isNaN) ? undefined : { startS: { dmy, mdy, ymd }, hasYear };
}

function midnightS(year: number, month: number, day: number): number {
  const fullYear = year < 100 ? year + (year < 70 ? 2000 : 1900) : year;
  const date = new Date(Date.UTC(fullYear, month - 1, day));
  const real = fullYear >= 1899 && fullYear < 2200 && date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  return real ? date.getTime() / 1000 : Number.NaN;
}
