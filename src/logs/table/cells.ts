import { unguardText } from "../../input/csv-text.js";
import { HIGHEST_PCI } from "../../trace/trace.js";
import { type DecimalMark, isBlank, isPlaceholder, parseNumber } from "../numbers.js";
import { detach, type Recording } from "../recording.js";
import type { Slot } from "./cell-columns.js";
import type { TableColumn } from "./meaning.js";

export function field(row: string[], column: TableColumn | undefined): string {
  return column !== undefined && column.index < row.length ? row[column.index] : "";
}

/** Where a slot's fields list several cells, as "364, 40" and "-86, -93" do: the row once for each of them. */
export function unpackLists(row: string[], slot: Slot): string[][] | undefined {
  const levels = field(row, slot.level);
  if (levels.length < 7 || levels.indexOf("-", 2) < 0) return undefined;
  const separator = [/[;|]/, /,\s|,(?=-)/, /\s+/].find((one) => one.test(levels)) ?? /$^/;
  const split = (text: string, at: RegExp) =>
    text
      .replace(/^[[({]|[\])}]$/g, "")
      .split(at)
      .map((part) => part.trim());
  const parts = split(levels, separator);
  const lists = [slot.pci, slot.cell, slot.area, slot.carrier].flatMap((column) =>
    column ? [{ column, values: split(field(row, column), /\s*[;|,]\s*|\s+/) }] : [],
  );
  if (parts.length < 2 || !lists.some(({ values }) => values.length === parts.length)) return undefined;
  return parts.map((level, at) => {
    const one = row.with(slot.level?.index ?? 0, level);
    for (const { column, values } of lists) one[column.index] = values.length === 1 ? values[0] : (values[at] ?? "");
    return one;
  });
}

/** Takes out of the slots what only some of them have, as it would give one cell two names. */
export function keepSharedIdentity(slots: Slot[]): void {
  const named = slots.filter((slot) => slot.pci ?? slot.cell);
  const allHave = (part: keyof Slot) => named.every((slot) => slot[part]);
  const isGlobal = ({ cell }: Slot) => cell?.known.has("eci") || /raw/i.test(cell?.name ?? "");
  const usesPci = allHave("pci") || !allHave("cell");
  const usesArea = allHave("area") && !named.some(isGlobal);
  const usesChannel = named[0]?.carrier !== undefined;
  for (const slot of slots) {
    if (!usesPci) slot.pci = undefined;
    if (!usesArea) slot.area = undefined;
    if (!usesChannel) slot.carrier = undefined;
  }
}

/** Finds the cell that some columns of a row name, so that one cell has one id in every column and every file. */
export class CellNamer {
  /** The channel of the latest serving cell. Neighbours without a channel of their own are on it. */
  private servingChannel = Number.NaN;
  /** The last that was seen of each cell. */
  private readonly globalIds: string[] = [];
  private readonly byArea = new Map<number, Map<number, number>>();
  private readonly recording: Recording;
  private readonly decimalMark: DecimalMark;

  constructor(decimalMark: DecimalMark, recording: Recording) {
    this.recording = recording;
    this.decimalMark = decimalMark;
  }

  /** The cell's number in the recording, or -1 where the row names none. */
  cellOf(row: string[], slot: Slot, isServing: boolean): number {
    const { recording } = this;
    if (slot.name) return recording.cellNamed(slot.name);
    const text = field(row, slot.cell);
    if (recording.exact) return text === "" ? -1 : recording.cellNamed(unguardText(text));
    const pci = this.wholeNumber(field(row, slot.pci));
    if (text === "" && Number.isNaN(pci)) return -1;
    let channel = parseNumber(field(row, slot.carrier), this.decimalMark);
    if (!(channel >= 0) || isPlaceholder(channel)) channel = this.servingChannel;
    else if (isServing) this.servingChannel = channel;
    if (pci >= 0 && pci !== 65_535) {
      const cell = recording.radioCell(channel, pci);
      if (text !== "" && text !== this.globalIds[cell]) {
        this.globalIds[cell] = detach(text);
        if (this.wholeNumber(text) > HIGHEST_PCI) recording.addGlobalId(cell, this.wholeNumber(text));
      }
      return cell;
    }
    // Sparse exports give the network-wide identity in rows of its own, where it would pass for another cell.
    if (slot.pci && slot.level && field(row, slot.level) === "") return -1;
    if (!slot.area) return this.cellById(row, slot, channel);
    // Putting a name together takes longer than all else in such a row.
    const [area, number] = [this.wholeNumber(field(row, slot.area)), this.wholeNumber(text)];
    const known = this.byArea.get(area)?.get(number);
    if (known !== undefined) return known;
    const cell = this.cellById(row, slot, channel);
    if (area + number >= 0) this.byArea.set(area, (this.byArea.get(area) ?? new Map()).set(number, cell));
    return cell;
  }

  private cellById(row: string[], slot: Slot, channel: number): number {
    const { recording } = this;
    const text = field(row, slot.cell);
    const area = this.identifier(field(row, slot.area));
    // Many tools call the PCI a cell identity.
    const number = !area && channel >= 0 ? this.wholeNumber(text) : Number.NaN;
    if (number <= HIGHEST_PCI) return recording.radioCell(channel, number);
    const id = this.identifier(text);
    if (id === "") return -1;
    const cell = recording.cellNamed(area ? `${area}-${id}` : id);
    if (channel >= 0 && slot.carrier) recording.cells[cell].carrier ??= `${channel}`;
    return cell;
  }

  /** NaN unless the text is a whole number that can identify something. */
  private wholeNumber(text: string): number {
    const value = parseNumber(text, this.decimalMark);
    return value >= 0 && Number.isSafeInteger(value) && !isPlaceholder(value) ? value : Number.NaN;
  }

  /** Spreadsheets and data frames turn 76 into 76.0. */
  private identifier(text: string): string {
    if (text === "") return "";
    const value = parseNumber(text, this.decimalMark);
    if (Number.isNaN(value)) return isBlank(text) ? "" : text;
    if (value < 0 || isPlaceholder(value)) return "";
    return Number.isSafeInteger(value) && !/[a-z]/i.test(text) ? `${value}` : text;
  }
}
