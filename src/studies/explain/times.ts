import { InputError } from "../../input/error.js";
import { suggest } from "../../input/suggest.js";
import { DAY_S, parseDate } from "../../logs/calendar.js";
import { parseTime } from "../../logs/clock.js";
import type { Trace } from "../../trace/trace.js";

/** A time that is typed to the second may fall just outside a drive's samples. */
const SLACK_S = 1;
const HOUR_S = 3600;
const MOST_NAMED = 5;

type Clocked = Pick<Trace, "epochS" | "clockS">;

/** The drive that `drive` names or, without it, the only one that holds the time; and the time on its clock. */
export function locateTime(
  traces: readonly Trace[],
  at: string | number,
  drive: string | undefined,
  source: string,
): { index: number; timeS: number } {
  const indices = drive === undefined ? [...traces.keys()] : [driveIndex(traces, drive)];
  const readings = indices.map((index) => ({ index, timesS: readingsOf(traces[index], at, source) }));
  const found = readings.flatMap(({ index, timesS }) => {
    const { timeS: samplesS } = traces[index];
    const timeS = timesS.find((time) => time > samplesS[0] - SLACK_S && time < samplesS[samplesS.length - 1] + SLACK_S);
    return timeS === undefined ? [] : [{ index, timeS }];
  });
  if (found.length === 1) return found[0];
  const spans = (among: number[]): string =>
    among
      .slice(0, MOST_NAMED)
      .map((index) => `${traces.length > 1 ? `drive ${index + 1}` : "it"} runs ${spanText(traces[index])}`)
      .join("; ") + (among.length > MOST_NAMED ? "; `hysteron inspect` lists the rest" : "");
  if (found.length === 0) {
    throw new InputError(`${at} is outside ${indices.length > 1 ? "every drive" : "the drive"}: ${spans(indices)}.`, {
      source,
    });
  }
  const holders = spans(found.map(({ index }) => index));
  throw new InputError(`${found.length} drives hold ${at}: ${holders}. Choose one with --drive.`, { source });
}

/** The end of a span, which may lie beyond the drive. */
export function endTimeS(trace: Trace, until: string | number, fromS: number, source: string): number {
  const timeS = Math.min(...readingsOf(trace, until, source).filter((time) => time >= fromS));
  if (Number.isFinite(timeS)) return timeS;
  throw new InputError(`${until} is before the start of the span. Give a later time.`, { source });
}

/** The time of day of a moment, where the log has one. */
export function clockText(trace: Clocked, timeS: number): string | undefined {
  const zeroS = zeroOf(trace);
  if (zeroS === undefined || !(Math.abs(zeroS + timeS) < 1e11)) return undefined;
  return new Date(Math.round((zeroS + timeS) * 1000))
    .toISOString()
    .slice(11, 23)
    .replace(/\.000$/, "");
}

/** The moment of 0 s as a Unix time or a time of day. */
function zeroOf({ epochS, clockS }: Clocked): number | undefined {
  return epochS ?? clockS;
}

/** What a typed time may mean on a drive's clock, the likeliest first. */
function readingsOf(trace: Trace, time: string | number, source: string): number[] {
  const { epochS, timeS } = trace;
  const text = `${time}`.trim();
  const plain = /^([-+]?(?:\d+[.,]?\d*|\.\d+)(?:e[-+]?\d+)?)\s*s?$/i.exec(text);
  if (plain) {
    const value = Number(plain[1].replace(",", "."));
    const asUnix = value >= 1e9 ? [1, 1e3, 1e6, 1e9].map((perSecond) => value / perSecond - (epochS ?? 0)) : [];
    return [value, ...asUnix.filter((unixS) => unixS > timeS[0] - SLACK_S)];
  }
  const written = parseTime(text);
  if (!written || Number.isNaN(written.seconds)) {
    throw new InputError(`"${text}" is no time. Give seconds, as in 95.5, or the log's time of day, as in 10:12:03.`, {
      source,
    });
  }
  const date = parseDate(written.date);
  if (date?.hasYear && epochS !== undefined) {
    return Object.values(date.startS).map((startS) => startS + written.seconds - epochS);
  }
  const zeroS = zeroOf(trace);
  if (zeroS === undefined) return [written.seconds];
  // Half a period either side of the drive's middle.
  const middleS = (timeS[0] + timeS[timeS.length - 1]) / 2;
  const nearest = (seconds: number, periodS: number): number =>
    seconds - zeroS + periodS * Math.round((middleS - seconds + zeroS) / periodS);
  if (written.periodS !== HOUR_S) return [nearest(written.seconds, DAY_S)];
  // Two parts are hours and minutes or, as spreadsheets show them, minutes and seconds.
  return [nearest(60 * written.seconds, DAY_S), nearest(written.seconds, HOUR_S)];
}

function driveIndex(traces: readonly Trace[], drive: string): number {
  const names = traces.map(({ name }) => name);
  const index = /^\d+$/.test(drive) && Number(drive) <= names.length ? Number(drive) - 1 : -1;
  const found = index >= 0 ? index : names.findIndex((name) => name === drive || name.endsWith(` #${drive}`));
  if (found >= 0) return found;
  const mend = `Give its number, from 1 to ${names.length}, or its name. ${suggest(drive, names)}`;
  throw new InputError(`there is no drive "${drive}". ${mend}`, { source: "--drive" });
}

function spanText(trace: Trace): string {
  const ends = [trace.timeS[0], trace.timeS[trace.timeS.length - 1]];
  const [from, until] = ends.map((timeS) => clockText(trace, timeS));
  const date =
    trace.epochS === undefined || !from
      ? ""
      : `${new Date((trace.epochS + ends[0]) * 1000).toISOString().slice(0, 10)} `;
  const [fromS, untilS] = ends.map((timeS) => Number(timeS.toFixed(3)));
  return `from ${fromS} to ${untilS} s${from ? ` (${date}${from} to ${until})` : ""}`;
}
