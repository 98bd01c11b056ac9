import { InputError } from "../../input/error.js";
import { LOG_LIMITS } from "../limits.js";
import type { ColumnMeaning } from "../log.js";
import { type DecimalMark, findDecimalMark, isBlank } from "../numbers.js";
import { columnMappingSchema } from "../options.js";
import { NotALogError, type Recording } from "../recording.js";
import { quote } from "../skips.js";
import { allSlots, type CellColumns, findCellColumns, hasIdentity, type Slot } from "./cell-columns.js";
import { keepSharedIdentity } from "./cells.js";
import { DIALECTS, OWN_CSV } from "./dialects.js";
import { FirstRows } from "./first-rows.js";
import { applyMapping, type Quantity, recogniseColumns, type TableColumn } from "./meaning.js";
import { chooseTimeColumns, type TimeColumns } from "./time-columns.js";
import { nameKey } from "./words.js";

/** The start of a table, from which its layout is worked out. */
export interface TableHead {
  header: string[];
  line: number;
  rows: string[][];
  /** What to assume where the numbers do not show it. */
  decimalMark: DecimalMark;
}

const SINGLES = ["drive", "device", "scan", "latitude", "longitude", "x", "y", "sinr", "event"] as const;

export type Layout = TimeColumns &
  CellColumns & { [Name in (typeof SINGLES)[number]]?: TableColumn } & { decimalMark: DecimalMark };

/** Works out which column is what, and notes it in the recording. */
export function findLayout(head: TableHead, recording: Recording): Layout {
  const { header } = head;
  const { source, options } = recording;
  if (header.length > LOG_LIMITS.columns) {
    throw new InputError(`The table has more than ${LOG_LIMITS.columns} columns, which is the limit. Export fewer.`, {
      source,
      line: head.line,
    });
  }
  const keys = header.map(nameKey);
  const rows = head.rows.filter(
    (row) => row.some(Boolean) && !row[0].startsWith("#") && row.some((text, at) => text !== header[at]),
  );
  const columns = recogniseColumns(header);
  const dialect = DIALECTS.find(({ marks }) => marks.every((mark) => keys.includes(mark)));
  for (const mapping of dialect?.mappings ?? []) applyMapping(columns, mapping);
  applyMapping(columns, options.columns ?? {}, source);
  recording.exact = dialect === OWN_CSV;

  const textsOf = (...quantities: Quantity[]) =>
    columns
      .filter(({ quantity }) => quantity && quantities.includes(quantity))
      .flatMap(({ index }) => rows.slice(0, 300).map((row) => row[index] ?? ""));
  const decimalMark = findDecimalMark(
    textsOf("level", "latitude", "longitude", "sinr"),
    textsOf("time", "x", "y"),
    head.decimalMark,
  );
  const isCandidate =
    columns.some(({ quantity }) => quantity === "level") ||
    textsOf("cell", "pci", "serving").length > 0 ||
    holdsLevels(rows);
  if (!isCandidate) throw notUnderstood("level", head, rows, columns, source);
  const times = chooseTimeColumns(columns, rows, decimalMark, recording);
  if (!times) throw notUnderstood("time", head, rows, columns, source);
  const drives = columns.filter(({ quantity }) => quantity === "drive" || quantity === "device");
  const cells = findCellColumns(columns, new FirstRows(rows, [times.time, ...drives]), recording.exact);
  keepSharedIdentity(allSlots(cells));
  const slots = allSlots(cells).filter(({ level }) => level);
  if (slots.length === 0) throw notUnderstood("level", head, rows, columns, source);
  if (!slots.some(hasIdentity)) throw notUnderstood("cell", head, rows, columns, source);

  const layout: Layout = { ...times, ...cells, decimalMark };
  const isEmpty = ({ index }: TableColumn) => Number(rows.every((row) => isBlank(row[index] ?? "")));
  for (const name of SINGLES) {
    const fitting = columns.filter(
      ({ quantity, role, rank }) =>
        quantity === name && (rank < 0 || role === "plain" || (role === "serving" && name === "sinr")),
    );
    layout[name] = fitting.sort(
      (a, b) => Math.sign(a.rank) - Math.sign(b.rank) || isEmpty(a) - isEmpty(b) || a.rank - b.rank,
    )[0];
  }
  if (!layout.isLong) layout.scan = undefined;
  else layout.scan ??= times.stamp;
  recording.format = dialect?.format ?? (cells.isLong ? "long table" : "wide table");
  recording.saysDbm = slots.every(({ level }) => level?.known.has("dbm"));
  recording.servingStandsApart = !cells.isLong && cells.serving?.level !== undefined;
  recording.columns = describeLayout(layout);
  return layout;
}

function holdsLevels(rows: string[][]): boolean {
  return rows.slice(0, 50).some((row) => row.some((text) => /^-\d\d/.test(text)));
}

function describeLayout(layout: Layout): ColumnMeaning[] {
  const meanings: ColumnMeaning[] = [];
  const add = (columns: (TableColumn | undefined)[], meaning = "") => {
    const names = columns.flatMap((column) => column?.name ?? []);
    if (names.length > 0)
      meanings.push({ column: names.length > 2 ? `${names[0]} to ${names.at(-1)}` : names.join(", "), meaning });
  };
  const { shape } = columnMappingSchema;
  const addSlots = (slots: Slot[], prefix: string) => {
    for (const name of ["cell", "area", "pci", "carrier", "level"] as const)
      add(
        slots.map((slot) => slot[name]),
        prefix + shape[name].description,
      );
  };
  for (const name of ["time", "date"] as const) add([layout[name]], name);
  addSlots([layout.serving ?? {}], "serving ");
  addSlots(layout.others, layout.isLong || layout.others[0]?.name ? "" : "neighbour ");
  add([layout.flag], shape.serving.description);
  for (const name of SINGLES)
    add([layout[name]], name === "device" ? "tells terminals apart; not kept" : shape[name].description);
  return meanings;
}

function notUnderstood(
  missing: "time" | "level" | "cell",
  { header, line }: TableHead,
  rows: string[][],
  columns: TableColumn[],
  source: string,
): InputError {
  const has = (quantity: Quantity) => columns.some((column) => column.quantity === quantity);
  if (rows.length === 0 && has("time") && has("level"))
    return new NotALogError("The table has a header but no rows.", { source, line });
  const names = header.filter(Boolean).map(quote);
  const found = names.length > 80 ? `${names.slice(0, 80).join(", ")} and ${names.length - 80} more` : names.join(", ");
  const unreadable = missing === "time" && columns.find(({ quantity }) => quantity === "time");
  const problem = unreadable
    ? `Column ${quote(unreadable.name)} holds no times that can be read: they should be numbers, or like 2024-05-31 14:30:05.`
    : `No column was recognised as the ${missing}.`;
  const guess = (quantity: Quantity) => {
    const column =
      quantity === missing ? undefined : columns.find((one) => one.quantity === quantity && one.role !== "neighbour");
    return `--column ${quantity}=${column ? quote(column.name) : "NAME"}`;
  };
  const message = [
    `${problem} The columns are: ${found || "none"}.`,
    "If this is a log, name its columns. With one row for each cell and time:",
    `  ${guess("time")} ${guess("cell")} ${guess("level")} --column serving=NAME`,
    "With one row for each time, where * stands for a neighbour's number:",
    `  ${guess("time")} ${guess("cell")} ${guess("level")} --column neighbourCell="NAME*" --column neighbourLevel="NAME*"`,
    "Or put the same in a file for --log-options:",
    "  { version: 1, columns: { time: NAME, cell: NAME, level: NAME, serving: NAME } }",
  ].join("\n");
  const isLogLike = has("time") && has("level") && holdsLevels(rows);
  return new (isLogLike ? InputError : NotALogError)(message, { source, line });
}
