export type CsvValue = string | number | boolean | null | undefined;

/** What a spreadsheet would run as a formula, also behind apostrophes, so that the guard can be taken off again. */
const FORMULA = /^'*\s*[=+\-@]|^'*[\t\r]/;

/**
 * One CSV line (RFC 4180) with its line end. Pass numbers as numbers: a text that starts like a formula gets an
 * apostrophe in front, which keeps it text in a spreadsheet. NaN, null and undefined are empty.
 */
export function csvLine(values: readonly CsvValue[]): string {
  return `${values.map(csvField).join(",")}\n`;
}

/** The text that `csvLine` was given, without its guard against formulas. */
export function unguardText(text: string): string {
  return text.startsWith("'") && FORMULA.test(text) ? text.slice(1) : text;
}

function csvField(value: CsvValue): string {
  if (typeof value !== "string") return value === null || value === undefined || Number.isNaN(value) ? "" : `${value}`;
  const text = FORMULA.test(value) ? `'${value}` : value;
  // Semicolons and tabs separate fields in some spreadsheets, and # starts a comment in a log.
  return /[",;\t\r\n]|^[\s#]|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
