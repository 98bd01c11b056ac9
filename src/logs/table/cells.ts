import { unguardText } from "../../input/csv-text.js";
import { type DecimalMark, isBlank, isPlaceholder, parseNumber } from "../numbers.js";
import { detach, type Recording } from "../recording.js";
import type { Slot } from "./cell-columns.js";
import type { TableColumn } from "./meaning.js";

const HIGHEST_PCI = 1007;

export function field(row: string[], column: TableColumn | undefined): string {
  return column !== undefined && column.index < row.length ? row[column.index] : "";
}

/** Finds the cell that some columns of a row name, so that one cell has one id in every column and every file. */
export class CellNamer {
  /** The channel of the latest serving cell. Neighbours without a channel of their own are on it. */
  private servingChannel = Number.NaN;
  private readonly recording: Recording;
  private readonly decimalMark: DecimalMark;
  private readonly usesPci: boolean;
  private readonly usesArea: boolean;
  private readonly usesChannel: boolean;

  constructor(slots: Slot[], decimalMark: DecimalMark, recording: Recording) {
    this.recording = recording;
    this.decimalMark = decimalMark;
    // Only what all cells of a row have can name them alike.
    const named = slots.filter((slot) => slot.pci ?? slot.cell);
    this.usesPci = named.every((slot) => slot.pci) || !named.every((slot) => slot.cell);
    this.usesArea =
      named.every((slot) => slot.area) &&
      !named.some((slot) => slot.cell?.known.has("eci") || /raw/i.test(slot.cell?.name ?? ""));
    this.usesChannel = slots.length === 0 || slots[0].carrier !== undefined;
  }

  /** The cell's number in the recording, or -1 where the row names none. */
  cellOf(row: string[], slot: Slot, isServing: boolean): number {
    const { recording } = this;
    if (slot.name) return recording.cellNamed(slot.name);
    const text = field(row, slot.cell);
    if (recording.exact) return text === "" ? -1 : recording.cellNamed(unguardText(text));
    const pci = this.usesPci ? this.wholeNumber(field(row, slot.pci)) : Number.NaN;
    if (text === "" && Number.isNaN(pci)) return -1;
    let channel = this.usesChannel ? parseNumber(field(row, slot.carrier), this.decimalMark) : Number.NaN;
    if (!(channel >= 0) || isPlaceholder(channel)) channel = this.servingChannel;
    else if (isServing) this.servingChannel = channel;
    if (pci >= 0 && pci !== 65_535) {
      const cell = recording.radioCell(channel, pci);
      if (this.wholeNumber(text) > HIGHEST_PCI) recording.addGlobalId(cell, `${this.wholeNumber(text)}`);
      return cell;
    }
    const id = this.identifier(text);
    if (id === "") return -1;
    const area = this.usesArea ? this.identifier(field(row, slot.area)) : "";
    // Many tools call the PCI a cell identity.
    if (!area && this.wholeNumber(text) <= HIGHEST_PCI && channel >= 0) return recording.radioCell(channel, Number(id));
    const cell = recording.cellNamed(area ? `${area}-${id}` : id);
    if (channel >= 0 && slot.carrier) recording.cells[cell].carrier ??= detach(`${channel}`);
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
