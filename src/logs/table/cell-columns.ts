import { isBlank, parseNumber } from "../numbers.js";
import { CELL_QUANTITIES, type TableColumn } from "./meaning.js";
import { nameKey } from "./words.js";

/** The columns that tell of one cell in a row. */
export interface Slot {
  level?: TableColumn;
  cell?: TableColumn;
  pci?: TableColumn;
  area?: TableColumn;
  carrier?: TableColumn;
  /** The cell's name, where the column of levels is named after it. */
  name?: string;
}

export interface CellColumns {
  /** Whether a row holds one cell, rather than all the cells of a moment. */
  isLong: boolean;
  serving?: Slot;
  /** The neighbours of a wide table, or the one cell of a long table. */
  others: Slot[];
  /** In a long table, the column that marks the serving cell's row. */
  flag?: TableColumn;
}

const YES =
  "1 true t yes y x * ja wahr oui vrai si sí sim verdadero vero on serving servingcell serv s primary primaryserving pcell registered connected active";
const NO =
  "0 false f no n nein falsch non faux não falso off neighbour neighbor neighbourcell neighborcell neigh nbr nb ncell detected monitored listed candidate secondary secondaryserving scell intra inter";
const FLAGS = new Map([
  ...YES.split(" ").map((word) => [word, true] as const),
  ...NO.split(" ").map((word) => [word, false] as const),
]);

/** Whether a text says "this is the serving cell"; undefined if it says neither. */
export function parseFlag(text: string): boolean | undefined {
  if (text === "1" || text === "0") return text === "1";
  if (isBlank(text)) return false;
  if (/\d/.test(text) && !/[a-z]{4}/i.test(text)) return FLAGS.get(`${parseNumber(text)}`);
  return FLAGS.get(text) ?? FLAGS.get(nameKey(text)) ?? (/neighbou?r/i.test(text) ? false : undefined);
}

/** Sorts the columns into cells, by their names and, where those leave it open, by the first rows. */
export function findCellColumns(
  columns: TableColumn[],
  rows: string[][],
  time: TableColumn,
  isKnownLong: boolean,
): CellColumns {
  const values: string[][] = [];
  const valuesOf = ({ index }: TableColumn) => {
    values[index] ??= rows.map((row) => row[index] ?? "").filter((text) => !isBlank(text));
    return values[index];
  };
  const usable = oneSystem(columns, valuesOf);
  const plain = slotOf(
    usable.filter(({ role, slot }) => role === "plain" && slot === undefined),
    valuesOf,
  );
  const identity = plain.pci ?? plain.cell;
  const moment = [time, ...columns.filter(({ quantity }) => quantity === "drive" || quantity === "device")];
  const rowsByTime = groupBy(
    rows.filter((row) => !identity || row[identity.index]),
    (row) => moment.map(({ index }) => row[index]).join("\n"),
  );
  const variesWithinTime = (column: TableColumn) =>
    rowsByTime.filter((group) => group.some((row) => row[column.index] !== group[0][column.index])).length;

  const marks = usable.filter(
    ({ quantity, role }) => quantity === "serving" || (quantity === "cell" && role === "serving"),
  );
  const flag = marks
    .sort((a, b) => a.rank - b.rank)
    .find((column) => {
      const values = valuesOf(column);
      if (
        !identity ||
        !plain.level ||
        values.filter((text) => parseFlag(text) !== undefined).length < 0.8 * values.length
      )
        return false;
      if (values.length === 0) return column.rank < 0;
      if (column.known.has("type") && column.rank >= 0)
        return values.some((text) => parseFlag(text)) && variesWithinTime(column) > 0;
      // Cells may be called 0 and 1; then a column that names the serving cell is the same in all rows of a time.
      const names = new Set(valuesOf(identity));
      return (
        variesWithinTime(column) > 0 || variesWithinTime(identity) === 0 || !values.every((text) => names.has(text))
      );
    });
  if (flag) return { isLong: true, others: [plain], flag };
  for (const column of marks) {
    if (column.quantity !== "serving" || (column.known.has("type") && column.rank >= 0)) continue;
    // "Source" or "Current" may be about anything, unless it holds cells that the table names elsewhere too.
    const names = new Set(
      identity && column.role === "serving" && column.rank >= 0 ? valuesOf(identity) : valuesOf(column),
    );
    if (!valuesOf(column).some((text) => names.has(text))) continue;
    Object.assign(column, { quantity: "cell", role: column.role === "neighbour" ? "neighbour" : "serving" });
  }

  const slotsOf = (role: string, isWanted: (column: TableColumn) => boolean) =>
    groupBy(
      usable.filter((column) => column.role === role && isWanted(column)),
      ({ slot }) => slot ?? -1,
    )
      .map((group) => slotOf(group, valuesOf))
      .filter(({ level }) => level)
      .sort((a, b) => (a.level?.slot ?? -1) - (b.level?.slot ?? -1));
  const named = slotOf(
    usable.filter(({ role }) => role === "serving"),
    valuesOf,
  );
  const numbered = slotsOf("plain", ({ slot }) => slot !== undefined);
  const neighbours = slotsOf("neighbour", () => true);
  const isNamed = identity || named.level || [...numbered, ...neighbours].some(hasIdentity);
  const matrix = isNamed ? [] : columnsNamedAfterCells(usable, valuesOf);
  const namesServing = named.pci ?? named.cell;
  if (matrix.length > 1) {
    return { isLong: false, serving: namesServing && named, others: matrix };
  }
  const others = [...numbered, ...neighbours];
  if (others.length === 0 && plain.level && identity) {
    if (named.level && namesServing) return { isLong: false, serving: named, others: [plain] };
    const mixed = variesWithinTime(identity);
    const listsSeveral =
      mixed > Math.max(1, rowsByTime.length / 5) || mixed === rowsByTime.length || takesTurns(valuesOf(identity));
    if (listsSeveral || isKnownLong) return { isLong: true, serving: namesServing && named, others: [plain] };
  }
  if (named.level || plain.level) return { isLong: false, serving: { ...plain, ...named }, others };
  if (namesServing || identity) {
    if (numbered.length === 0 || namesServing) return { isLong: false, serving: { ...plain, ...named }, others };
  }
  // With nothing else to go by, the first of the numbered cells is the serving one.
  const serving = numbered.length > 0 ? others.shift() : slotsOf("secondary", () => true)[0];
  return { isLong: false, serving, others };
}

/** The first is the one whose way of naming cells the others follow. */
export function allSlots({ serving, others, isLong }: CellColumns): Slot[] {
  return !serving ? others : isLong ? [...others, serving] : [serving, ...others];
}

export function hasIdentity(slot: Slot): boolean {
  return Boolean(slot.pci ?? slot.cell ?? slot.name);
}

/** Whether most rows name another cell than the row before, as no serving cell does. */
function takesTurns(names: string[]): boolean {
  return (
    names.length > 10 &&
    names.filter((name, index) => index > 0 && name !== names[index - 1]).length > 0.8 * names.length
  );
}

function groupBy<T>(items: T[], keyOf: (item: T) => string | number): T[][] {
  const groups = new Map<string | number, T[]>();
  for (const item of items) groups.get(keyOf(item))?.push(item) ?? groups.set(keyOf(item), [item]);
  return [...groups.values()];
}

/** The best column for each quantity; one that is empty in the first rows comes last. */
function slotOf(columns: TableColumn[], valuesOf: (column: TableColumn) => string[]): Slot {
  const slot: Slot = {};
  const rankOf = (column: TableColumn) => column.rank + (column.rank >= 0 && valuesOf(column).length === 0 ? 100 : 0);
  for (const column of columns.toSorted((a, b) => rankOf(a) - rankOf(b))) {
    const quantity = column.quantity as Exclude<keyof Slot, "name">;
    // A column named "carrier" may hold the operator.
    const values = quantity === "carrier" && column.rank >= 0 ? valuesOf(column) : [];
    const isText = values.filter((text) => !/\d/.test(text)).length > values.length / 2;
    if (CELL_QUANTITIES.includes(quantity) && !isText) slot[quantity] ??= column;
  }
  return slot;
}

/** Levels of different radio systems cannot be compared, so the system with the most levels is kept. */
function oneSystem(columns: TableColumn[], valuesOf: (column: TableColumn) => string[]): TableColumn[] {
  const levels = groupBy(
    columns.filter(({ quantity }) => quantity === "level"),
    ({ system }) => system ?? "",
  );
  const count = (group: TableColumn[]) => group.reduce((sum, column) => sum + valuesOf(column).length, 0);
  const systems = levels.filter(([{ system }]) => system).sort((a, b) => count(b) - count(a));
  const dropped = systems.slice(1).map(([{ system }]) => system);
  return columns.filter(({ system }) => !dropped.includes(system));
}

/** Columns such as "A", "RSRP_A" or "Cell 12 (dBm)", each with the levels of one cell. */
function columnsNamedAfterCells(columns: TableColumn[], valuesOf: (column: TableColumn) => string[]): Slot[] {
  const levels = columns.filter((column) => {
    const isFree = column.quantity ? ["level", "cell", "pci"].includes(column.quantity) : !column.known.has("other");
    const values = isFree && column.role === "plain" ? valuesOf(column).map((text) => parseNumber(text)) : [];
    return values.length > 0 && values.filter((value) => value <= -25 && value >= -200).length > 0.8 * values.length;
  });
  const slots = levels.map((level) => {
    const name = level.name
      .replace(/(?<![a-z])(?:rsrp|rscp|rssi|rxlev|levels?(?:dbm)?|dbm|pci|cell)(?![a-z])/gi, "")
      .replace(/^[\s_.:([)\]-]+|[\s_.:([)\]-]+$/g, "");
    return { level, name };
  });
  return slots.every(({ name }) => name) ? slots : [];
}
