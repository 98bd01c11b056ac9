import { unguardText } from "../../input/csv-text.js";
import { isBlank, parseCoordinate, parseNumber } from "../numbers.js";
import type { Recording } from "../recording.js";
import { allSlots, type Slot } from "./cell-columns.js";
import { CellNamer, field, unpackLists } from "./cells.js";
import { eventKind } from "./events.js";
import type { RowReader } from "./fields.js";
import { findLayout, type Layout, type TableHead } from "./layout.js";
import type { TableColumn } from "./meaning.js";
import { OwnColumns } from "./own-columns.js";
import { RowScreen } from "./screening.js";
import { parseFlag } from "./serving-flag.js";

/** A drive's label goes into reports, so it must not be a path or hold a number as long as a subscriber's. */
const PRIVATE_LABEL = /[\\/@]|\d{9}|[\da-f]{12}/i;

/** Reads the rows of any table, wide or long, from text, a workbook or JSON. */
export class TableReader implements RowReader {
  private readonly layout: Layout;
  private readonly screen: RowScreen;
  private readonly recording: Recording;
  private readonly namer: CellNamer;
  private readonly own: OwnColumns | undefined;
  private readonly slots: Slot[];
  private readonly neighbourLevels: Float64Array;
  private timeText = "";
  private dateText = "";
  private driveText = "";
  private deviceText = "";

  constructor(head: TableHead, recording: Recording) {
    this.recording = recording;
    this.layout = findLayout(head, recording);
    const { others, decimalMark } = this.layout;
    this.slots = allSlots(this.layout);
    this.neighbourLevels = new Float64Array(others.length);
    this.screen = new RowScreen(head, this.slots, recording);
    this.namer = new CellNamer(decimalMark, recording);
    if (recording.exact)
      this.own = new OwnColumns(head.header, others[0]?.carrier?.index ?? -1, decimalMark, recording);
  }

  push(row: string[], line: number, isOpen: boolean): void {
    const { layout, recording } = this;
    if (!this.screen.passes(row, line, isOpen)) return;
    const timeText = field(row, layout.time);
    const dateText = field(row, layout.date);
    let continues = timeText === this.timeText && dateText === this.dateText && timeText !== "";
    if (!continues && !layout.clock.read(timeText, dateText, line)) {
      this.screen.skipUntimed(row, line);
      return;
    }
    if (this.enterDrive(row)) continues = false;
    if (this.own?.readEvent(row, layout.clock) && field(row, this.slots[0].cell) === "") {
      this.timeText = "";
      return;
    }
    this.timeText = timeText;
    this.dateText = dateText;
    if (!(continues && layout.isLong && !this.isNewScan(row))) this.openRecord(row, line);
    if (layout.isLong) this.readOneCell(row, line);
    else this.readAllCells(row, line);
    const kind = layout.event && !this.own && eventKind(field(row, layout.event));
    if (kind) recording.addEvent(layout.clock, { kind });
  }

  /** Gives whether the row is of another drive than the one before. An empty field continues a drive. */
  private enterDrive(row: string[]): boolean {
    const drive = field(row, this.layout.drive) || this.driveText;
    const device = field(row, this.layout.device) || this.deviceText;
    if (drive === this.driveText && device === this.deviceText) return false;
    this.driveText = drive;
    this.deviceText = device;
    const isPrivate = this.layout.drive?.known.has("device") || (!this.own && PRIVATE_LABEL.test(drive));
    this.recording.enterDrive(`${drive}\n${device}`, drive && !isPrivate ? unguardText(drive) : undefined);
    return true;
  }

  private isNewScan(row: string[]): boolean {
    const { scan, count } = this.recording.records;
    return this.layout.scan !== undefined && !Object.is(this.number(row, this.layout.scan), scan.get(count - 1));
  }

  private openRecord(row: string[], line: number): void {
    const { layout, recording } = this;
    const { records } = recording;
    recording.open(layout.clock, line);
    if (layout.scan) records.scan.set(records.count - 1, this.number(row, layout.scan));
    if (layout.latitude && layout.longitude) {
      recording.setPosition(
        this.coordinate(row, layout.latitude, line),
        this.coordinate(row, layout.longitude, line),
        line,
      );
    }
    if (layout.x && layout.y) {
      records.xM.set(records.count - 1, this.coordinate(row, layout.x, line));
      records.yM.set(records.count - 1, this.coordinate(row, layout.y, line));
    }
  }

  private readOneCell(row: string[], line: number): void {
    const { layout, recording, namer } = this;
    const { flag, serving, others } = layout;
    let mark = flag && parseFlag(field(row, flag));
    if (flag && mark === undefined) recording.skips.add("marks of the serving cell that say neither yes nor no", line);
    else if (flag?.role === "neighbour") mark = !mark;
    const cell = namer.cellOf(row, others[0], mark === true);
    const named = serving ? namer.cellOf(row, serving, true) : mark ? cell : -1;
    const isServing = named >= 0 && recording.setServing(named) && named === cell;
    this.own?.describe(row, cell);
    this.readLevel(row, others[0], cell, true, line);
    const { sinrDb, count } = recording.records;
    if (layout.sinr && (isServing || (this.own && Number.isNaN(sinrDb.get(count - 1)))))
      recording.setSinr(this.number(row, layout.sinr));
  }

  private readAllCells(row: string[], line: number): void {
    const { layout, recording, namer } = this;
    const { serving, others } = layout;
    if (serving) {
      const cell = namer.cellOf(row, serving, true);
      if (cell >= 0) recording.setServing(cell);
      if (serving.level) this.readLevel(row, serving, cell, false, line);
    }
    if (layout.sinr) recording.setSinr(this.number(row, layout.sinr));
    const { neighbourLevels } = this;
    for (let at = 0; at < others.length; at++) {
      const value = this.number(row, others[at].level);
      neighbourLevels[at] = value;
      // One impossible level shows that the fields have slipped, so the plausible ones beside it are wrong too.
      if (recording.judgeLevel(value) === "impossible") {
        recording.skips.add(
          "neighbour lists with an impossible level, as when other fields have spilled into them",
          line,
        );
        return;
      }
    }
    for (let at = 0; at < others.length; at++) {
      const slot = others[at];
      if (field(row, slot.level) === "") continue;
      const cell = recording.judgeLevel(neighbourLevels[at]) === "level" ? namer.cellOf(row, slot, false) : -1;
      if (cell >= 0) recording.addLevel(cell, neighbourLevels[at], line);
      else
        for (const one of unpackLists(row, slot) ?? [row])
          this.readLevel(one, slot, namer.cellOf(one, slot, false), true, line);
    }
  }

  private readLevel(row: string[], slot: Slot, cell: number, mayBeNeighbour: boolean, line: number): void {
    const { recording } = this;
    const text = field(row, slot.level);
    const value = parseNumber(text, this.layout.decimalMark);
    const verdict = Number.isNaN(value) ? (isBlank(text) ? "none" : "unreadable") : recording.judgeLevel(value);
    if (verdict === "level" && cell >= 0) recording.addLevel(cell, value, line);
    else if (verdict === "level") {
      if (mayBeNeighbour) recording.unnamedLevels++;
      recording.skips.add("levels without the identity of their cell", line);
    } else if (verdict !== "none")
      recording.skips.add(`levels that are ${verdict === "unreadable" ? "not numbers" : "out of range"}`, line);
    else if (cell >= 0 && !slot.name) recording.skips.add("cells listed without a level", line);
  }

  private coordinate(row: string[], column: TableColumn, line: number): number {
    const text = field(row, column);
    const value = parseCoordinate(text, this.layout.decimalMark);
    if (Number.isNaN(value) && !isBlank(text)) this.recording.skips.add("coordinates that are not numbers", line);
    return value;
  }

  private number(row: string[], column: TableColumn | undefined): number {
    return parseNumber(field(row, column), this.layout.decimalMark);
  }
}
