import type { NetworkEvent } from "../../trace/trace.js";
import { WallClock } from "../clock.js";
import type { LineReader } from "../lines.js";
import { parseNumber, parsePlainNumber } from "../numbers.js";
import { CUT_OFF, NO_TIME, type Recording } from "../recording.js";
import { splitFields } from "../table/fields.js";

const RECORD = /^\s*"?(?:#(?:PRODUCT|FF|START)|CELLMEAS)"?([,;\t])(?:\1|\s*"?\d\d?:\d\d)/i;
const LTE_SYSTEMS = [7, 8];
/** Where an LTE cell's values stand among its fields. */
const CELL = { type: 0, channel: 2, pci: 3, rsrp: 5 };
const SERVING_TYPE = 0;
const FIRST_AGGREGATED_TYPE = 10;
const DAMAGED = "records whose fields do not add up";
const OTHER_RECORD = /^[\s"]*[A-Z][A-Z\d]*[\s"]*[,;\t][\s"]*\d\d?:/i;
const MEANINGS: Record<string, string> = {
  CELLMEAS: "channel, PCI and RSRP of the serving cell and its neighbours",
  GPS: "position",
  CI: "SINR of the serving cell",
  HOA: "handover attempt",
  HOS: "handover success",
  HOF: "handover failure",
  CREL: "idle reselection",
};

const TYPES = new Set(["#START", ...Object.keys(MEANINGS)]);

/** Nemo Outdoor's text format: `TYPE,time,contextCount,<contexts>,...`, one record a line. */
export function openNemo(head: string[], recording: Recording): LineReader | undefined {
  const delimiter = head.map((text) => RECORD.exec(text)?.[1]).findLast(Boolean);
  return delimiter ? new NemoReader(recording, delimiter) : undefined;
}

class NemoReader implements LineReader {
  private readonly recording: Recording;
  private readonly delimiter: string;
  private readonly attempts = new Map<string, Pick<NetworkEvent, "from" | "to">>();
  private readonly seen = new Set<string>();
  /** Record types as they are written, without quotes and in capitals. */
  private readonly types = new Map<string, string>();
  private clock: WallClock;

  constructor(recording: Recording, delimiter: string) {
    this.recording = recording;
    this.delimiter = delimiter;
    this.clock = new WallClock(recording.calendar);
    recording.format = "Nemo Outdoor";
    recording.timeReading = "time of day, with the date of #START";
    recording.saysDbm = true;
  }

  push(text: string, line: number, isOpen: boolean): void {
    const typeEnd = text.indexOf(this.delimiter);
    const written = typeEnd < 0 ? text : text.slice(0, typeEnd);
    const type = this.types.get(written) ?? written.replaceAll('"', "").trim().toUpperCase();
    if (this.types.size < 1000 && written.length < 13 && !this.types.has(written)) this.types.set(written, type);
    if (!TYPES.has(type)) {
      // Full logs hold hundreds of other record types, none of them about levels.
      if (OTHER_RECORD.test(text) || type.startsWith("#") || /^[\s,;]*$/.test(text)) return;
      this.recording.skips.add(isOpen ? CUT_OFF : "lines that are not Nemo records", line);
      return;
    }
    const fields = splitFields(text, this.delimiter) ?? [];
    if (type === "#START") this.start(fields, line);
    else if (!this.clock.read(fields[1] ?? "", "", line)) this.recording.skips.add(isOpen ? CUT_OFF : NO_TIME, line);
    else if (this.readRecord(type, fields, line, isOpen)) this.seen.add(type);
    else this.recording.skips.add(isOpen ? CUT_OFF : DAMAGED, line);
  }

  end(): void {
    const used = Object.entries(MEANINGS).filter(([type]) => this.seen.has(type));
    this.recording.columns = used.map(([column, meaning]) => ({ column, meaning }));
  }

  private start(fields: string[], line: number): void {
    this.recording.enterDrive(`${line}`);
    this.clock = new WallClock(this.recording.calendar);
    const date = (fields[3] ?? "").replace(/^(\d\d?)\.(\d\d?)\.(\d{4})$/, "$3-$2-$1");
    if (!this.clock.read(fields[1] ?? "", date, line))
      this.recording.skips.add("#START records without a readable date", line);
  }

  /** False if the record is damaged. */
  private readRecord(type: string, fields: string[], line: number, isOpen: boolean): boolean {
    const { recording, clock } = this;
    const body = 3 + (number(fields[2]) || 0);
    if (type === "CELLMEAS") return this.readCells(fields, body, line);
    if (type === "GPS" || type === "CI") {
      if (fields.length < body + (type === "CI" ? 1 : 2) + (isOpen ? 3 : 0)) return false;
      recording.open(clock, 0);
      if (type === "GPS") recording.setPosition(number(fields[body + 1]), number(fields[body]), line);
      // `system,headerCount,RS SNR,cellType`, where any other type is an aggregated carrier.
      else if (LTE_SYSTEMS.includes(number(fields[body])) && !number(fields[body + 3]))
        recording.setSinr(number(fields[body + 2]));
    } else if (type === "HOA") {
      // After the header come the source and the target, each as system, count, channel, PCI and band.
      const source = body + 1 + number(fields[body]);
      const target = source + 2 + number(fields[source + 1]);
      if (isOpen && !(fields.length > target + 4)) return false;
      const cells = { from: this.cellAt(fields, source), to: this.cellAt(fields, target) };
      this.attempts.set(fields[3], cells);
      recording.addEvent(clock, { kind: "attempt", ...cells });
    } else if (type === "CREL") {
      // It names cells by their network-wide identity, which measurements do not give.
      recording.addEvent(clock, { kind: "reselection" });
    } else {
      recording.addEvent(clock, { kind: type === "HOS" ? "success" : "failure", ...this.attempts.get(fields[3]) });
      this.attempts.delete(fields[3]);
    }
    return true;
  }

  /** `system,headerCount,<headers>,cellCount,fieldsPerCell,<cells>` */
  private readCells(fields: string[], body: number, line: number): boolean {
    const { recording } = this;
    if (!LTE_SYSTEMS.includes(number(fields[body]))) {
      if (!(number(fields[body]) >= 0)) return false;
      recording.skips.add("measurements of systems other than LTE", line);
      return true;
    }
    const counts = body + 2 + number(fields[body + 1]);
    const cellCount = number(fields[counts]);
    const width = number(fields[counts + 1]);
    const end = counts + 2 + cellCount * width;
    if (cellCount !== 0) {
      // A spreadsheet adds or drops empty fields at the end of a line.
      const isWhole = width > CELL.rsrp && (fields.length >= end || fields.length > end - width + CELL.rsrp + 1);
      if (!isWhole || !Number.isInteger(end) || end < 0 || fields.slice(end).some(Boolean)) return false;
    }
    recording.open(this.clock, line);
    for (let at = counts + 2; at < end; at += width) {
      const type = number(fields[at + CELL.type]);
      // An aggregated carrier is in use already, and no target for a handover.
      if (type >= FIRST_AGGREGATED_TYPE) continue;
      const pci = number(fields[at + CELL.pci]);
      const level = number(fields[at + CELL.rsrp]);
      if (!(Number.isInteger(pci) && pci >= 0)) {
        recording.skips.add("levels without the identity of their cell", line);
        continue;
      }
      const cell = recording.radioCell(number(fields[at + CELL.channel]), pci);
      if (type === SERVING_TYPE) recording.setServing(cell);
      if (recording.judgeLevel(level) === "level") recording.addLevel(cell, level, line);
      else recording.skips.add("cells listed without a level", line);
    }
    return true;
  }

  private cellAt(fields: string[], at: number): string | undefined {
    const [channel, pci] = [number(fields[at + 2]), number(fields[at + 3])];
    return LTE_SYSTEMS.includes(number(fields[at])) && channel + pci >= 0 ? `${channel}/${pci}` : undefined;
  }
}

/** A spreadsheet may have made the decimal point a comma. */
function number(field = ""): number {
  const value = field === "" ? Number.NaN : parsePlainNumber(field, 0, field.length, 46);
  return Number.isNaN(value) ? parseNumber(field, field.includes(",") ? "," : ".") : value;
}
