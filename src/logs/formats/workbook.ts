import { joinBytes } from "../../input/decode.js";
import { InputError } from "../../input/error.js";
import { suggest } from "../../input/suggest.js";
import { limitBytes, tooLarge } from "../bytes.js";
import { LOG_LIMITS } from "../limits.js";
import { HEAD_LINES } from "../lines.js";
import { NotALogError, type Recording } from "../recording.js";
import { quote } from "../skips.js";
import { findHeader, headerAt } from "../table/header.js";
import { TableReader } from "../table/reader.js";

export interface Sheet {
  name: string;
  rows: string[][];
}

export function isZip(start: Uint8Array): boolean {
  return start[0] === 0x50 && start[1] === 0x4b && start[2] <= 7;
}

/** Says what a file is that is neither text nor a workbook. */
export function refuseBinary(start: Uint8Array, head: string[], source: string): void {
  if (start[0] === 0xd0 && start[1] === 0xcf && start[2] === 0x11) {
    throw new NotALogError("This is an old or encrypted Excel file. Save it as .xlsx or CSV, without a password.", {
      source,
    });
  }
  const text = head.slice(0, 50).join("").slice(0, 2000);
  if (text.replace(/[^\p{Cc}]|\t/gu, "").length > 2 + text.length / 25) {
    throw new NotALogError("This is a binary file. Export the log from its tool as text, CSV or .xlsx.", { source });
  }
}

/** Reads the sheet that was asked for, else the first that is a table of measurements. */
export async function readWorkbook(chunks: AsyncIterable<Uint8Array>, recording: Recording): Promise<void> {
  const { source, options } = recording;
  const all = await readSheets(chunks, source);
  const asked = all.filter(({ name }) => name.toLowerCase() === (options.sheet ?? name).toLowerCase());
  if (asked.length === 0) {
    const names = all.map(({ name }) => name);
    throw new InputError(`There is no sheet "${options.sheet}". ${suggest(options.sheet ?? "", names)}`, { source });
  }
  const sheets = asked.map((sheet) => ({ ...sheet, ...findHeader(sheet.rows, options.columns) }));
  const [{ name, rows, index } = sheets[0], ...others] = sheets.filter((sheet) => sheet.isComplete);
  if (rows.length === 0) throw new NotALogError("The workbook is empty.", { source });
  const head = { header: headerAt(rows, index), line: index + 1, rows: rows.slice(index + 1, HEAD_LINES) };
  const table = new TableReader({ ...head, decimalMark: "." }, recording);
  for (const [at, row] of rows.entries()) table.push(row, at + 1, false);
  recording.format += " (xlsx)";
  if (others.length > 0) {
    const unread = others.map((sheet) => quote(sheet.name)).join(", ");
    recording.warnings.push(`only the sheet ${quote(name)} was read, not ${unread}; choose another with --sheet`);
  }
}

export async function readSheets(chunks: AsyncIterable<Uint8Array>, source: string): Promise<Sheet[]> {
  const parts: Uint8Array[] = [];
  for await (const chunk of limitBytes(chunks, LOG_LIMITS.workbookBytes, source)) parts.push(Uint8Array.from(chunk));
  const bytes = joinBytes(parts);
  const [{ unzipSync }, { default: readExcelFile }] = await Promise.all([
    import("fflate"),
    import("read-excel-file/universal"),
  ]);
  try {
    let unpackedBytes = 0;
    let isWorkbook = false;
    const sheetFiles = unzipSync(bytes, {
      filter({ name, originalSize }) {
        unpackedBytes += originalSize >>> 0;
        if (unpackedBytes > LOG_LIMITS.workbookBytes) throw tooLarge(LOG_LIMITS.workbookBytes, source);
        isWorkbook ||= name === "xl/workbook.xml";
        return /^xl\/worksheets\/[^/]+\.xml$/.test(name);
      },
    });
    if (!isWorkbook)
      throw new NotALogError("This is a zip archive, not an .xlsx workbook. Unpack it, or save it as .xlsx or CSV.", {
        source,
      });
    if (Object.values(sheetFiles).reduce((sum, xml) => sum + countCells(xml), 0) > LOG_LIMITS.workbookCells) {
      const limit = LOG_LIMITS.workbookCells.toLocaleString("en");
      throw new InputError(
        `The sheets span more than ${limit} cells, which is the limit. Delete stray cells far from the table, or save it as CSV.`,
        { source },
      );
    }
    const sheets = await readExcelFile(bytes.buffer);
    if (sheets.length === 0) throw new NotALogError("The workbook is empty.", { source });
    return sheets.map(({ sheet, data }) => ({ name: sheet, rows: data.map((row) => row.map(toText)) }));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError("The workbook is damaged or cut off. Save it again, as .xlsx or CSV.", { source });
  }
}

/** A sheet is laid out as a full rectangle, so one stray cell in a far corner could exhaust the memory. */
function countCells(xml: Uint8Array): number {
  let rows = 0;
  let columns = 1;
  for (const [, letters, row] of new TextDecoder().decode(xml).matchAll(/\sr=["']([A-Z]*)(\d+)/g)) {
    rows = Math.max(rows, Number(row));
    columns = Math.max(
      columns,
      [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0),
    );
  }
  return rows * columns;
}

function toText(value: unknown): string {
  if (!(value instanceof Date)) return `${value ?? ""}`.trim();
  if (Number.isNaN(value.getTime())) return "";
  // A time of day alone is stored as a moment on the first day of the workbook's calendar.
  return value.toISOString().slice(value.getUTCFullYear() < 1905 ? 11 : 0, -1);
}
