import { z } from "zod";
import { scenarioSchema } from "./scenario.js";

/** The JSON Schema of a scenario file, for editors. Rules that span several keys are checked only on loading. */
export function scenarioJsonSchema(): string {
  const schema = z.toJSONSchema(scenarioSchema, { io: "input" });
  return `${JSON.stringify({ title: "Hysteron scenario", ...schema }, undefined, 2)}\n`;
}
