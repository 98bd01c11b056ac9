import { z } from "zod";

const column = (meaning: string) => z.string().optional().describe(meaning);

/** From a meaning to the name of the column that has it. An empty name says that no column does. */
export const columnMappingSchema = z.strictObject({
  time: column("time"),
  date: column("date"),
  drive: column("drive"),
  scan: column("scan that the row belongs to"),
  latitude: column("latitude"),
  longitude: column("longitude"),
  x: column("metres east"),
  y: column("metres north"),
  sinr: column("SINR of the serving cell"),
  event: column("network event"),
  serving: column("which cell serves"),
  level: column("level"),
  cell: column("cell"),
  pci: column("PCI"),
  area: column("area or node"),
  carrier: column("channel"),
  neighbourLevel: column("neighbour level"),
  neighbourCell: column("neighbour cell"),
  neighbourPci: column("neighbour PCI"),
  neighbourArea: column("neighbour area or node"),
  neighbourCarrier: column("neighbour channel"),
});

export const logOptionsSchema = z.strictObject({
  columns: columnMappingSchema
    .optional()
    .describe("Which column has which meaning; in the name of a neighbour column, * stands for its number"),
  dateOrder: z.enum(["dmy", "mdy", "ymd"]).optional().describe("The order of day, month and year in dates"),
  timeUnit: z.enum(["s", "ms", "us", "ns", "days"]).optional().describe("The unit of times that are plain numbers"),
  levelUnit: z
    .enum(["dbm", "negated-dbm", "lte-index", "nr-index", "gsm-rxlev", "gsm-asu"])
    .optional()
    .describe("What levels that are not negative stand for"),
  encoding: z.string().optional().describe("The code page of a file that is not Unicode, such as windows-1251"),
  sheet: z.string().optional().describe("The sheet to read from a workbook"),
});

export type ColumnMapping = z.infer<typeof columnMappingSchema>;
export type LogOptions = z.infer<typeof logOptionsSchema>;
