import { strToU8, zipSync } from "fflate";
import { readLog } from "../../src/logs/read.js";

export const bytesOf = (content) => (typeof content === "string" ? new TextEncoder().encode(content) : content);

/** Reads a text, its lines, or bytes. */
export function read(content, options = {}, name = "log.csv") {
  return readLog({ name, bytes: bytesOf(Array.isArray(content) ? `${content.join("\n")}\n` : content) }, options);
}

export async function* inChunks(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

/** A trace as plain samples, with the cells in their listed order. */
export function samplesOf({ timeS, cells, serving, rowStart, rowCell, rowLevelDbm }) {
  return Array.from(timeS, (time, sample) => ({
    timeS: time,
    serving: cells[serving[sample]]?.id,
    levels: Array.from(rowCell.subarray(rowStart[sample], rowStart[sample + 1]), (cell, at) => [
      cells[cell].id,
      rowLevelDbm[rowStart[sample] + at],
    ]),
  }));
}

/** The first drive, a sample a string: "0: A*=-80 B=-90", where * marks the serving cell. */
export function brief(log, drive = 0) {
  return samplesOf(log.traces[drive]).map(
    ({ timeS, serving, levels }) =>
      `${timeS}: ${levels.map(([id, level]) => `${id}${id === serving ? "*" : ""}=${level}`).join(" ")}`,
  );
}

export const skippedLines = (log) => Object.fromEntries(log.skipped.map(({ cause, lines }) => [cause, lines]));

export function countChanges(log) {
  const changes = log.traces
    .map(({ serving }) => serving.filter((cell) => cell >= 0))
    .map((cells) => cells.filter((cell, at) => at > 0 && cell !== cells[at - 1]).length);
  return changes.reduce((sum, count) => sum + count, 0);
}

/** A small .xlsx file from sheets of rows. `{ serial }` is a date or time as a spreadsheet stores it. */
export function workbook(sheets) {
  const namespace = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';
  const relation = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  const cell = (value, column, row) => {
    const place = `r="${String.fromCharCode(65 + column)}${row + 1}"`;
    if (value === "") return "";
    if (typeof value === "string") return `<c ${place} t="inlineStr"><is><t>${value}</t></is></c>`;
    return `<c ${place}${value.serial === undefined ? "" : ' s="1"'}><v>${value.serial ?? value}</v></c>`;
  };
  const names = Object.keys(sheets);
  const files = {
    "xl/workbook.xml": `<workbook ${namespace} xmlns:r="${relation}"><sheets>${names.map((name, at) => `<sheet name="${name}" sheetId="${at + 1}" r:id="r${at}"/>`).join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${names.map((_, at) => `<Relationship Id="r${at}" Type="${relation}/worksheet" Target="worksheets/sheet${at}.xml"/>`).join("")}<Relationship Id="s" Type="${relation}/styles" Target="styles.xml"/></Relationships>`,
    "xl/styles.xml": `<styleSheet ${namespace}><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>`,
  };
  names.forEach((name, at) => {
    const rows = sheets[name].map(
      (row, number) =>
        `<row r="${number + 1}">${row.map((value, column) => cell(value, column, number)).join("")}</row>`,
    );
    files[`xl/worksheets/sheet${at}.xml`] =
      `<worksheet ${namespace}><sheetData>${rows.join("")}</sheetData></worksheet>`;
  });
  return zipSync(Object.fromEntries(Object.entries(files).map(([path, xml]) => [path, strToU8(xml)])));
}
