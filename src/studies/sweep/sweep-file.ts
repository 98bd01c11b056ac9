import { z } from "zod";
import type { Place } from "../../input/error.js";
import { parseLocated } from "../../input/parse.js";
import { type KeyPath, validate } from "../../input/validate.js";
import { logOptionsSchema } from "../../logs/options.js";
import { type Axis, readAxes } from "./axes.js";

const pathSchema = z.string().min(1);
const parametersSchema = z.record(z.string(), z.unknown()).default({});

const inputSchema = logOptionsSchema.extend({
  name: z.string().min(1).optional().describe("What the results call it"),
  paths: z.array(pathSchema).min(1).describe("A scenario, or the log files and folders that are scored together"),
  sites: pathSchema.optional().describe("A site list for the logs"),
});

const sweepSchema = z.strictObject({
  version: z.literal(1).default(1),
  name: z.string().max(200).default("sweep"),
  inputs: z.array(inputSchema).min(1).max(10_000).describe("A list of scenarios, log files or folders"),
  policies: z
    .array(z.strictObject({ policy: pathSchema.describe("A policy or a policy file"), parameters: parametersSchema }))
    .min(1)
    .describe("A list of policies, such as [a3, trellis]"),
  parameters: parametersSchema,
});

/** A sweep file as it was written: its paths are not yet read. */
export interface SweepFile {
  source: string;
  name: string;
  inputs: (z.output<typeof inputSchema> & { place: Place })[];
  policies: { policy: string; axes: Axis[]; place: Place }[];
  axes: Axis[];
}

export function parseSweepFile(text: string, source: string): SweepFile {
  const { value, locate } = parseLocated(text, source);
  const file = validate(sweepSchema, spelledOut(value as Record<string, unknown>), locate);
  const axesAt = (parameters: Record<string, unknown>, ...holder: KeyPath): Axis[] =>
    readAxes(parameters, (path, part) => locate([...holder, "parameters", ...path], part));
  return {
    source,
    name: file.name,
    inputs: file.inputs.map((input, index) => ({ ...input, place: locate(["inputs", index], "value") })),
    policies: file.policies.map(({ policy, parameters }, index) => ({
      policy,
      axes: axesAt(parameters, "policies", index),
      place: locate(["policies", index], "value"),
    })),
    axes: axesAt(file.parameters),
  };
}

/** An input or a policy may be a bare text. A union in the schema would give vaguer messages than this does. */
function spelledOut(file: Record<string, unknown>): unknown {
  const expand = (list: unknown, entryOf: (text: string) => object): unknown =>
    Array.isArray(list) ? list.map((entry) => (typeof entry === "object" ? entry : entryOf(String(entry)))) : list;
  const fields = Object.entries(file).map(([key, value]) => {
    if (key.toLowerCase() === "inputs") return [key, expand(value, (path) => ({ paths: [path] }))];
    return [key, key.toLowerCase() === "policies" ? expand(value, (policy) => ({ policy })) : value];
  });
  return Object.fromEntries(fields);
}
