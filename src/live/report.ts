import { z } from "zod";
import { InputError } from "../input/error.js";
import { validate } from "../input/validate.js";
import { prepareDrive } from "../trace/drive.js";
import { positionAt } from "../trace/geometry.js";
import type { Trace } from "../trace/trace.js";

export const MAX_REPORT_CELLS = 64;

const nameSchema = z.string().min(1).max(200);
const coordinateM = z.number().min(-1e8).max(1e8);

const positionSchema = z.union(
  [
    z.strictObject({ latitudeDeg: z.number().min(-90).max(90), longitudeDeg: z.number().min(-180).max(180) }),
    z.strictObject({ xM: coordinateM, yM: coordinateM }),
  ],
  { error: "It needs latitudeDeg and longitudeDeg, or xM and yM" },
);

export const reportSchema = z.strictObject({
  terminal: nameSchema.describe("The terminal's name"),
  timeS: z.number().min(-1e11).max(1e11).describe("When the levels were measured, in seconds on any steady clock"),
  serving: nameSchema.describe("The cell that the network serves the terminal from"),
  // A list, since an object would reorder ids that look like numbers, and the order settles ties.
  cells: z
    .array(z.strictObject({ id: nameSchema, levelDbm: z.number().min(-200).max(30) }))
    .max(MAX_REPORT_CELLS)
    .describe("The measured cells with the serving one, each with its id and levelDbm"),
  position: positionSchema.optional().describe("Where the terminal is"),
});
/** What one terminal measured at one moment. */
export type MeasurementReport = z.output<typeof reportSchema>;

/** Compiled, the check is many times faster and leaves no garbage. Only a report that fails it takes the lenient way. */
const compiledSchema = /* @__PURE__ */ z.compile(reportSchema);

export function checkReport(value: unknown): MeasurementReport {
  const cellCount = (value as Partial<MeasurementReport> | null)?.cells?.length ?? 0;
  // Before the schema, which would look at every entry of an endless list.
  if (cellCount > MAX_REPORT_CELLS) {
    throw new InputError(`cells has ${cellCount} entries, and the limit is ${MAX_REPORT_CELLS}. Send the strongest.`);
  }
  const report = z.validate(compiledSchema, value) ? value : validate(reportSchema, value);
  const { cells } = report;
  for (let entry = 1; entry < cells.length; entry++) {
    for (let earlier = 0; earlier < entry; earlier++) {
      if (cells[earlier].id === cells[entry].id)
        throw new InputError(`cells lists "${cells[entry].id}" twice. Keep one.`);
    }
  }
  return report;
}

/** A drive as the reports that its terminal would have sent. Where the log names no serving cell, the last one holds. */
export function* traceReports(trace: Trace, terminal = trace.name): Generator<MeasurementReport> {
  const { timeS, rowStart, rowCell, rowLevelDbm } = trace;
  let serving = prepareDrive(trace, { holdS: 0, gapS: Number.POSITIVE_INFINITY }).startCell;
  for (let sample = 0; sample < timeS.length; sample++) {
    if (trace.serving[sample] >= 0) serving = trace.serving[sample];
    const cells: MeasurementReport["cells"] = [];
    for (let row = rowStart[sample]; row < rowStart[sample + 1]; row++) {
      cells.push({ id: trace.cells[rowCell[row]].id, levelDbm: rowLevelDbm[row] });
    }
    const position = positionAt(trace, sample);
    yield { terminal, timeS: timeS[sample], serving: trace.cells[serving].id, cells, ...(position && { position }) };
  }
}
