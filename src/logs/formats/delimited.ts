import type { LineReader } from "../lines.js";
import type { Recording } from "../recording.js";
import { DELIMITERS, RowSplitter, splitFields } from "../table/fields.js";
import { findHeader, HEADER_SEARCH_ROWS } from "../table/header.js";
import type { TableHead } from "../table/layout.js";
import { TableReader } from "../table/reader.js";

/** A table in text. */
export function openDelimited(lines: string[], recording: Recording): LineReader {
  const { head, delimiter } = splitHead(lines, (rows) => findHeader(rows, recording.options.columns));
  const table = new TableReader(head, recording);
  recording.synthetic = lines.slice(0, HEADER_SEARCH_ROWS).some((text) => /^"?#.*\bsynthetic\b/i.test(text));
  return new RowSplitter(delimiter, head.line, table, recording.skips);
}

/** Cuts the first lines at whichever delimiter gives the most telling header. */
export function splitHead(
  lines: string[],
  find: (rows: string[][]) => { index: number; score: number },
): { head: TableHead; delimiter: string } {
  const split = (texts: string[], delimiter: string) => texts.map((text) => splitFields(text, delimiter) ?? []);
  const start = lines.slice(0, HEADER_SEARCH_ROWS);
  const { delimiter, index } = DELIMITERS.filter((one) => one === "," || start.some((text) => text.includes(one)))
    .map((one) => ({ delimiter: one, ...find(split(start, one)) }))
    // Cutting at spaces makes a word of every name, so it needs more than a higher count to win.
    .reduce((best, next) => (next.score > best.score + (next.delimiter === " " ? 50 : 0) ? next : best));
  const [header, ...rows] = split(lines.slice(index), delimiter);
  return { head: { header, line: index + 1, rows, decimalMark: delimiter === ";" ? "," : "." }, delimiter };
}
