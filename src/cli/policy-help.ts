import { z } from "zod";
import { FAMILIES } from "../policies/families.js";
import { LOGGED, TUNED_A3 } from "../policies/spec.js";

/** The policies and their keys, with defaults, from their declarations. */
export function policyHelp(): string {
  const entries = FAMILIES.map(({ name, summary, schema }) => {
    const { properties = {} } = z.toJSONSchema(schema, { io: "input", unrepresentable: "any" });
    const keys = Object.entries(properties as Record<string, z.core.JSONSchema.JSONSchema>)
      .filter(([, { type }]) => type !== "object" && type !== "array")
      .map(([key, field]) => (field.default === undefined ? key : `${key}=${field.default}`));
    return `  ${name.padEnd(10)}${summary}\n${" ".repeat(12)}${keys.join(", ")}`;
  });
  return [
    "\nA policy is name or name:key=value,... or the path of a policy file:",
    ...entries,
    `  ${TUNED_A3.padEnd(10)}A3 with its gate, tuned for the same cost on other drives; only in compare, explain and sweep`,
    `  ${LOGGED.padEnd(10)}What the network did in a log`,
  ].join("\n");
}
