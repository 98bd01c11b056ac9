import { parseNumber } from "../numbers.js";

/** A level above this, at the very end of a file, has lost a digit. */
const HIGHEST_WHOLE_LEVEL = -20;

/** Tells whether a last row without a line end is whole, from how the rows before it end. */
export function isCutOff(row: string[], earlier: string[][], header: string[], levelColumns: number[]): boolean {
  const alike = earlier.filter((other) => other.length === row.length && other.some((text, at) => text !== row[at]));
  if (alike.length === 0 && [header, ...earlier].some((other) => other.length > row.length)) return true;
  const at = row.length - 1;
  const last = row[at];
  if (levelColumns.includes(at) && last !== "") {
    const value = parseNumber(last.replace(",", "."));
    if (!(value <= HIGHEST_WHOLE_LEVEL || value >= 0)) return true;
  }
  if (alike.length < 3) return false;
  const lengths = new Set(alike.map((other) => other[at].length));
  if (last === "") return !lengths.has(0);
  const [length] = lengths;
  // A short row stops in a field that is otherwise empty; a column of one width that is no level has lost characters.
  return (
    lengths.size === 1 &&
    (length === 0 ? row.length < header.length : last.length < length && !levelColumns.includes(at))
  );
}
