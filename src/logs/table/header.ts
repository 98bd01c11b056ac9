import { LOG_LIMITS } from "../limits.js";
import type { ColumnMapping } from "../options.js";
import { applyMapping, type Quantity, recogniseColumns } from "./meaning.js";
import { wordsOf } from "./words.js";

export const HEADER_SEARCH_ROWS = 200;

export type HeaderTest = (has: (quantity: Quantity) => boolean) => boolean;
const isLogHeader: HeaderTest = (has) =>
  (has("time") || has("date")) && (has("level") || has("serving") || has("cell"));

/**
 * The row among the first that is most like a header, so that titles and notes above it do no harm. `isComplete` says
 * that it passes the test.
 */
export function findHeader(
  rows: string[][],
  mapping: ColumnMapping = {},
  test = isLogHeader,
): { index: number; score: number; isComplete: boolean } {
  let best = { index: 0, score: -1, isComplete: false };
  for (const [index, row] of rows.slice(0, HEADER_SEARCH_ROWS).entries()) {
    if (best.isComplete && index > best.index + 10) break;
    const names = row.slice(0, LOG_LIMITS.columns).filter(Boolean);
    const next = rows.slice(index + 1, index + 6);
    // A header has rows under it that are cut into fields as well; prose that is cut at its spaces has not.
    const fits =
      next.some((other) => other.length >= Math.min(row.length, 3)) || next.every((other) => !other.some(Boolean));
    const numbers = names.filter((name) => /^[-+]?\d/.test(name)).length;
    if (best.isComplete && numbers > names.length / 3) continue;
    const columns = recogniseColumns(names.length > 1 ? names : []);
    applyMapping(columns, mapping);
    const quantities = new Set(columns.flatMap(({ quantity }) => quantity ?? []));
    const isComplete = fits && test((quantity) => quantities.has(quantity));
    const words = Math.min(names.length - numbers, 100) / 101;
    const isComment = row[0]?.startsWith("#");
    const score =
      (isComplete ? 100 : 0) + (fits && names.length > 1 ? quantities.size + words : 0) - (isComment ? 0.99 : 0);
    if (score > best.score) best = { index, score, isComplete };
  }
  return best;
}

/** A header's names. Where they repeat under headings such as "Serving" and "Neighbour 1", each gets its heading. */
export function headerAt(rows: string[][], index: number): string[] {
  const [above = [], names = []] = [rows[index - 1], rows[index]];
  const filled = names.filter(Boolean);
  const hasHeadings =
    new Set(filled).size < filled.length && above.slice(1, 500).some((text) => wordsOf(text).role !== "plain");
  let heading = "";
  return names.map((name, at) => {
    heading = above[at] || heading;
    const isOfCell = hasHeadings && filled.indexOf(name) !== filled.lastIndexOf(name);
    return isOfCell ? `${heading} ${name}`.trim() : name;
  });
}
