import { z } from "zod";
import { parseChecked } from "../input/parse.js";
import { PRESET_NAMES, presetValues } from "./presets.js";
import { routeLengthM, samplesAlong } from "./waypoints.js";

export const MAX_SAMPLES = 1_000_000;
/** Samples times cells in reach: the size of one drive's tables. */
export const MAX_LEVELS = 8_000_000;

const coordinateM = z.number().min(-1e7).max(1e7);
const pointM = z.tuple([coordinateM, coordinateM]);

export const thresholdDbmSchema = z.number().min(-200).max(0).describe("A level at or below this is an outage");
export const delaySamplesSchema = z.int().min(0).max(100).describe("Samples until a decision takes effect");

const linkSchema = z.strictObject({
  interceptDbm: z.number().min(-200).max(200).describe("Mean level at 1 m"),
  slopeDbPerDecade: z.number().min(0).max(200).describe("Path loss for ten times the distance"),
  shadowingDb: z.number().min(0).max(50).describe("Standard deviation of the shadowing"),
  decorrelationM: z
    .number()
    .positive()
    .max(1e6)
    .describe("Distance over which the shadowing's correlation falls to 1/e"),
});
/** The channel of one cell. */
export type Link = z.output<typeof linkSchema>;

const channelSchema = linkSchema.partial().extend({
  preset: z.enum(PRESET_NAMES).optional().describe("A 3GPP path-loss model that supplies the four values left out"),
  frequencyGhz: z.number().min(0.5).max(100).optional().describe("For a preset; 2 if left out"),
  terminalHeightM: z.number().min(1.5).max(22.5).optional().describe("For a preset; 1.5 if left out"),
  transmitDbm: z
    .number()
    .min(-50)
    .max(100)
    .optional()
    .describe("For a preset: reference-signal power with antenna gains; 18.2 if left out"),
  noiseDb: z
    .number()
    .min(0)
    .max(50)
    .default(0)
    .describe("Standard deviation of measurement noise, which policies see and scoring does not"),
  cellCorrelation: z.number().min(0).max(1).default(0).describe("Correlation of the shadowing between any two cells"),
  groundShare: z
    .number()
    .min(0)
    .max(1)
    .default(0)
    .describe("Share of the shadowing's variance that is fixed to the ground, the same on every drive"),
  groundSeed: z.int().min(0).max(0xffffffff).default(1).describe("Chooses the ground's shadowing"),
});

const cellSchema = z.strictObject({
  id: z.string().min(1).max(200).describe("The cell's name"),
  positionM: pointM.describe("The site, as [east, north]"),
  carrier: z.string().max(200).optional().describe("Cells on one carrier interfere; all share one if left out"),
  channel: linkSchema.partial().optional().describe("Values that differ from the scenario's channel"),
});

const cornerSchema = z.strictObject({
  cell: z.string().describe("The cell that loses its line of sight"),
  atM: z.number().min(0).describe("Distance along the route at which the drop begins"),
  dropDb: z.number().min(-100).max(100).describe("Size of the drop; negative for a cell that comes into sight"),
  overM: z.number().min(0).default(0).describe("Distance over which the level falls"),
  untilM: z.number().min(0).optional().describe("Where the drop ends; it lasts if left out"),
});

const fieldsSchema = z.strictObject({
  $schema: z.string().optional(),
  version: z.literal(1).default(1).describe("Version of this format"),
  name: z.string().max(200).default("scenario"),
  description: z.string().max(2000).optional(),
  cells: z.array(cellSchema).min(1).max(10_000).describe("The cells, each with an id and a positionM"),
  route: z
    .strictObject({
      waypointsM: z.array(pointM).min(2).max(100_000).describe("The route's corners, each as [east, north]"),
      speedMps: z.number().positive().max(10_000).describe("The terminal's speed"),
    })
    .describe("The route, with waypointsM and speedMps"),
  sampleIntervalS: z.number().min(0.001).max(3600).describe("Time between measurements"),
  channel: channelSchema.describe("Path loss and shadowing"),
  corners: z.array(cornerSchema).max(1000).default([]).describe("Sudden drops in a cell's level"),
  cellsInReach: z
    .int()
    .min(2)
    .max(256)
    .default(24)
    .describe("Only so many cells, the strongest on average, are measured at a place"),
  outageThresholdDbm: thresholdDbmSchema,
  delaySamples: delaySamplesSchema.default(0),
});

export type Scenario = z.output<typeof fieldsSchema>;
/** A scenario as it is written, where defaults may be left out. */
export type ScenarioInput = z.input<typeof fieldsSchema>;
export type Channel = Scenario["channel"];

export const scenarioSchema = fieldsSchema.superRefine(
  (scenario, context) => {
    for (const [path, message] of faultsOf(scenario)) context.addIssue({ code: "custom", path, message });
  },
  { when: ({ issues }) => issues.length === 0 },
);

export function parseScenario(text: string, source = "scenario"): Scenario {
  return parseChecked(scenarioSchema, text, source);
}

/** A cell's own values, else the scenario's, else the preset's. */
export function linkOf(scenario: Scenario, cell: number): Link {
  const sources = [scenario.cells[cell].channel, scenario.channel, presetValues(scenario.channel)];
  const keys = linkSchema.keyof().options;
  const pick = (key: keyof Link): number | undefined => sources.find((source) => source?.[key] !== undefined)?.[key];
  return Object.fromEntries(keys.map((key) => [key, pick(key)])) as Link;
}

function* faultsOf(scenario: Scenario): Generator<[path: (string | number)[], message: string]> {
  const ids = new Set<string>();
  for (const [index, { id }] of scenario.cells.entries()) {
    if (ids.has(id)) yield [["cells", index, "id"], `two cells are named "${id}". Give each its own id.`];
    ids.add(id);
    const [missing] = Object.entries(linkOf(scenario, index)).find(([, value]) => value === undefined) ?? [];
    if (missing) yield [["channel"], `channel.${missing} is missing. Add it, or name a channel.preset.`];
  }
  for (const key of ["frequencyGhz", "terminalHeightM", "transmitDbm"] as const) {
    const unused = !scenario.channel.preset || (key !== "transmitDbm" && scenario.channel.preset === "macro-2ghz");
    if (scenario.channel[key] !== undefined && unused) {
      yield [["channel", key], `channel.${key} would have no effect. Remove it, or name a preset that uses it.`];
    }
  }
  for (const [index, { cell, atM, untilM }] of scenario.corners.entries()) {
    if (!ids.has(cell)) yield [["corners", index, "cell"], `no cell is named "${cell}". Use an id from cells.`];
    if (untilM !== undefined && untilM <= atM) yield [["corners", index, "untilM"], "untilM must lie beyond atM."];
  }
  if (routeLengthM(scenario.route.waypointsM) === 0) {
    yield [["route", "waypointsM"], "the route has no length. Give at least two different waypoints."];
  }
  const inReach = Math.min(scenario.cells.length, scenario.cellsInReach);
  const limit = Math.min(MAX_SAMPLES, Math.floor(MAX_LEVELS / inReach));
  const samples = samplesAlong(scenario.route.waypointsM, scenario.route.speedMps * scenario.sampleIntervalS);
  if (samples > limit) {
    const mend = "Shorten it, or raise speedMps or sampleIntervalS.";
    yield [
      ["route"],
      `the route has ${samples} samples, and the limit with ${inReach} cells in reach is ${limit}. ${mend}`,
    ];
  }
}

/** Samples times cells in reach: a measure of the work in one drive. */
export function levelsPerDrive({ route, sampleIntervalS, cells, cellsInReach }: Scenario): number {
  return samplesAlong(route.waypointsM, route.speedMps * sampleIntervalS) * Math.min(cells.length, cellsInReach);
}
