import { unguardText } from "../../input/csv-text.js";
import { type DecimalMark, isBlank, isPlaceholder, parseNumber } from "../numbers.js";
import { detach, HIGHEST_PCI, type Recording } from "../recording.js";
import type { Slot } from "./cell-columns.js";
import type { TableColumn } from "./meaning.js";

export function field(row: string[], column: TableColumn | undefined): string {
  return column !== undefined && column.index < row.length ? row[column.index] : "";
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
      if (text !== this.globalIds[cell] && this.wholeNumber(text) > HIGHEST_PCI) {
        this.globalIds[cell] = detach(text);
        recording.addGlobalId(cell, this.wholeNumber(text));
      }
      return cell;
    }
    // Sparse exports give the network-wide identity in rows of its own, where it would pass for another cell.
    const id = slot.pci && slot.level && field(row, slot.level) === "" ? "" : this.identifier(text);
    if (id === "") return -1;
    const area = this.identifier(field(row, slot.area));
    // Many tools call the PCI a cell identity.
    if (!area && this.wholeNumber(text) <= HIGHEST_PCI && channel >= 0) return recording.radioCell(channel, Number(id));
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
    const value = parseNumber(text, this.decimalMark);
    if (Number.isNaN(value)) return isBlank(text) ? "" : text;
    if (value < 0 || isPlaceholder(value)) return "";
    return Number.isSafeInteger(value) && !/[a-z]/i.test(text) ? `${value}` : text;
  }
}
