import { groupBy } from "../../input/group.js";
import { parseNumber } from "../numbers.js";
import { type FirstRows, varies } from "./first-rows.js";
import { CELL_QUANTITIES, type Quantity, type TableColumn } from "./meaning.js";
import { isServingFlag } from "./serving-flag.js";
import type { Role } from "./words.js";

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

/** Sorts the columns into cells, by their names and, where those leave it open, by the first rows. */
export function findCellColumns(columns: TableColumn[], first: FirstRows, isKnownLong: boolean): CellColumns {
  const usable = oneSystem(columns, first);
  const inRole = (role: Role) => usable.filter((column) => column.role === role);
  const plain = slotOf(
    inRole("plain").filter(({ slot }) => slot === undefined),
    first,
  );
  const identity = plain.pci ?? plain.cell;
  // Beside a plain level, numbered ones without a cell are its antenna branches or beams.
  const numbered = slotsOf(
    inRole("plain").filter(({ slot }) => slot !== undefined),
    first,
  ).filter((slot) => hasIdentity(slot) || !plain.level);

  const hasNeighbourColumns = numbered.length + slotsOf(inRole("neighbour"), first).length > 0;
  const marks = usable.filter(
    ({ quantity, role }) => quantity === "serving" || (quantity === "cell" && role === "serving"),
  );
  const isFlag = (column: TableColumn) =>
    identity && plain.level && isServingFlag(column, identity, first, hasNeighbourColumns);
  const flag = marks.sort((a, b) => a.rank - b.rank).find(isFlag);
  if (flag) return { isLong: true, others: [plain], flag };
  for (const column of marks.filter((one) => one.quantity === "serving" && namesCells(one, identity, first))) {
    Object.assign(column, { quantity: "cell", role: column.role === "neighbour" ? "neighbour" : "serving" });
  }

  const named = slotOf(inRole("serving"), first);
  const namedAlone = hasIdentity(named) ? named : undefined;
  const others = [...numbered, ...slotsOf(inRole("neighbour"), first)];
  const matrix = identity || named.level || others.some(hasIdentity) ? [] : columnsNamedAfterCells(usable, first);
  if (matrix.length > 1) return { isLong: false, serving: namedAlone, others: matrix };
  if (plain.level && identity && (others.length === 0 || isKnownLong)) {
    if (named.level && namedAlone && !isKnownLong) return { isLong: false, serving: named, others: [plain] };
    if (isKnownLong || listsSeveralCells(identity, first))
      return { isLong: true, serving: namedAlone, others: [plain] };
  }
  if (named.level || plain.level || namedAlone || (identity && numbered.length === 0)) {
    return { isLong: false, serving: { ...plain, ...named }, others };
  }
  // With nothing else to go by, the first of the numbered cells serves, or "SCell" stands for the serving cell.
  const serving = numbered.length > 0 ? others.shift() : slotsOf(inRole("secondary"), first)[0];
  return { isLong: false, serving, others };
}

/** "Source" or "Current" may be about anything, unless it holds cells that the table names elsewhere too. */
function namesCells(column: TableColumn, identity: TableColumn | undefined, first: FirstRows): boolean {
  if (column.rank < 0) return true;
  const names = new Set(first.valuesOf(identity && column.role === "serving" ? identity : column));
  return !column.known.has("type") && first.valuesOf(column).some((text) => names.has(text));
}

/** The first is the one whose way of naming cells the others follow. */
export function allSlots({ serving, others, isLong }: CellColumns): Slot[] {
  return !serving ? others : isLong ? [...others, serving] : [serving, ...others];
}

export function hasIdentity(slot: Slot): boolean {
  return Boolean(slot.pci ?? slot.cell ?? slot.name);
}

/** Whether many moments have several cells, or most rows name another cell than the row before, as no serving cell does. */
function listsSeveralCells(identity: TableColumn, first: FirstRows): boolean {
  const moments = first.byMoment(identity, identity);
  const mixed = moments.filter(varies).length;
  const names = first.valuesOf(identity);
  const changes = names.filter((name, at) => at > 0 && name !== names[at - 1]).length;
  return (
    mixed > Math.max(1, moments.length / 5) || mixed === moments.length || changes > Math.max(10, 0.8 * names.length)
  );
}

/** A slot for each number that has a level, in their order. */
function slotsOf(columns: TableColumn[], first: FirstRows): Slot[] {
  const slots = [...groupBy(columns, ({ slot }) => slot ?? -1).values()]
    .flatMap(pairInOrder)
    .map((group) => slotOf(group, first));
  return slots.filter(({ level }) => level).sort((a, b) => (a.level?.slot ?? -1) - (b.level?.slot ?? -1));
}

/** Cells that no number tells apart, such as "Intra 1" and "Inter 1": the second level goes with the second PCI. */
function pairInOrder(columns: TableColumn[]): TableColumn[][] {
  const all = (quantity: Quantity) => columns.filter((column) => column.quantity === quantity);
  const rsrps = all("level").filter(({ known }) => known.has("rsrp"));
  const levels = rsrps.length > 0 ? rsrps : all("level").filter(({ known }) => !known.has("rssi"));
  const identities = all("pci").length > 0 ? all("pci") : all("cell");
  if (levels.length < 2 || identities.length !== levels.length) return [columns];
  const nth = (list: TableColumn[], at: number) => (list.length === levels.length ? [list[at]] : list);
  return levels.map((level, at) => [level, identities[at], ...nth(all("carrier"), at), ...nth(all("area"), at)]);
}

/** The best column for each quantity; one that is empty in the first rows comes last. */
function slotOf(columns: TableColumn[], first: FirstRows): Slot {
  const slot: Slot = {};
  const rankOf = (column: TableColumn) =>
    column.rank + (column.rank >= 0 && first.valuesOf(column).length === 0 ? 100 : 0);
  for (const column of columns.toSorted((a, b) => rankOf(a) - rankOf(b))) {
    const quantity = column.quantity as Exclude<keyof Slot, "name">;
    // A column named "carrier" may hold the operator.
    const values = quantity === "carrier" && column.rank >= 0 ? first.valuesOf(column) : [];
    const isText = values.filter((text) => !/\d/.test(text)).length > values.length / 2;
    if (CELL_QUANTITIES.includes(quantity) && !isText) slot[quantity] ??= column;
  }
  return slot;
}

/** Levels of different radio systems cannot be compared, so the system with the most levels is kept. */
function oneSystem(columns: TableColumn[], first: FirstRows): TableColumn[] {
  const levels = groupBy(
    columns.filter(({ quantity }) => quantity === "level"),
    ({ system }) => system ?? "",
  );
  const count = (group: TableColumn[]) => group.reduce((sum, column) => sum + first.valuesOf(column).length, 0);
  const systems = [...levels.values()].filter(([{ system }]) => system).sort((a, b) => count(b) - count(a));
  const dropped = systems.slice(1).map(([{ system }]) => system);
  return columns.filter(({ system }) => !dropped.includes(system));
}

/** Columns such as "A", "RSRP_A" or "Cell 12 (dBm)", each with the levels of one cell. */
function columnsNamedAfterCells(columns: TableColumn[], first: FirstRows): Slot[] {
  const levels = columns.filter((column) => {
    const isFree = column.quantity ? ["level", "cell", "pci"].includes(column.quantity) : !column.known.has("other");
    const values = isFree && column.role === "plain" ? first.valuesOf(column).map((text) => parseNumber(text)) : [];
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
