import type { Log, Skipped } from "./log.js";

const LINES_KEPT = 10;

/** Counts what a reader leaves out. */
export class Skips {
  private readonly byCause = new Map<string, Skipped>();

  add(cause: string, line: number): void {
    let skipped = this.byCause.get(cause);
    if (!skipped) {
      skipped = { cause, count: 0, lines: [] };
      this.byCause.set(cause, skipped);
    }
    skipped.count++;
    if (skipped.lines.length < LINES_KEPT && skipped.lines.at(-1) !== line) skipped.lines.push(line);
  }

  list(): Skipped[] {
    return [...this.byCause.values()].sort((a, b) => b.count - a.count);
  }
}

/** As in "rows without a readable time: 2 (lines 7, 9)". */
export function describeSkipped({ cause, count, lines }: Skipped): string {
  const more = count > lines.length && lines.length === LINES_KEPT ? ", ..." : "";
  return `${cause}: ${count} (line${lines.length > 1 ? "s" : ""} ${lines.join(", ")}${more})`;
}

/** What a user must be told about how a log was read, one line each. */
export function logNotices(log: Pick<Log, "name" | "warnings" | "skipped">): string[] {
  const notices = [...log.warnings, ...log.skipped.map((skipped) => `skipped ${describeSkipped(skipped)}`)];
  return notices.map((notice) => `${log.name}: ${notice}`);
}

/** Text from a log, fit for a message: short, on one line, and without numbers as long as an IMEI or a phone's. */
export function quote(text: string): string {
  const safe = text.replace(/\p{Cc}+/gu, " ").replace(/\d{10,}/g, "...");
  return `"${safe.length > 60 ? `${safe.slice(0, 57)}...` : safe}"`;
}
