import type { LineReader } from "../lines.js";
import { CUT_OFF, type Recording } from "../recording.js";
import { TableReader } from "../table/reader.js";
import { wordsOf } from "../table/words.js";

type JsonObject = Record<string, unknown>;

const DEEPEST = 4;

/** One JSON object a line. Each is laid out as rows of a table: one for each cell that it lists, else one. */
export function openJsonLines(head: string[], recording: Recording): LineReader | undefined {
  const objects = head.map(parseObject).filter(isObject);
  if (objects.length === 0 || objects.length < head.filter((text) => /^\s*[^\s#]/.test(text)).length / 3)
    return undefined;
  const rows = objects.flatMap(flatten);
  const header = [...new Set(rows.flatMap((row) => [...row.keys()]))];
  const toFields = (row: Map<string, string>) => header.map((key) => row.get(key) ?? "");
  const table = new TableReader({ header, line: 0, rows: rows.map(toFields), decimalMark: "." }, recording);
  recording.format = "JSON lines";
  return {
    push(text, line, isOpen) {
      const object = parseObject(text);
      if (object) for (const row of flatten(object)) table.push(toFields(row), line, false);
      else if (!/^\s*(?:#|[[\]]?\s*$)/.test(text))
        recording.skips.add(isOpen ? CUT_OFF : "lines that are not JSON objects", line);
    },
    end() {},
  };
}

function parseObject(text: string): JsonObject | undefined {
  const bare = text.trim();
  if (!bare.startsWith("{")) return undefined;
  try {
    return JSON.parse(bare.endsWith(",") ? bare.slice(0, -1) : bare);
  } catch {
    return undefined;
  }
}

function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

const isOtherReading = (key: string) => /\..*(?:rsrp|dbm|level|sinr|snr|asu)/i.test(key) && !/^serv/i.test(key);

function flatten(object: JsonObject): Map<string, string>[] {
  const shared = new Map<string, string>();
  const cells: { cell: JsonObject; role: string }[] = [];
  const collect = (from: JsonObject, prefix: string, into: Map<string, string>, depth: number): void => {
    for (const key in from) {
      const value = from[key];
      if (typeof value !== "object") into.set(prefix + key, `${value}`.trim());
      else if (depth < DEEPEST && isObject(value)) collect(value, `${prefix}${key}.`, into, depth + 1);
      else if (Array.isArray(value) && into === shared) {
        const role = wordsOf(key).role === "neighbour" ? "neighbour" : "";
        for (const cell of value) if (isObject(cell)) cells.push({ cell, role });
      }
    }
  };
  collect(object, "", shared, 0);
  if (cells.length === 0) return [shared];
  // Beside a list of all cells, other nested readings are of something else, such as a second radio.
  if (cells.every(({ role }) => !role)) {
    for (const key of shared.keys()) if (isOtherReading(key)) shared.delete(key);
  }
  return cells.map(({ cell, role }) => {
    const row = new Map(shared);
    collect(cell, role && `${role}.`, row, 0);
    return row;
  });
}
