import type { Command } from "commander";
import { BUILT_IN_SCENARIOS, builtInInput } from "../../channel/built-in.js";
import { formatScenario } from "../../channel/format.js";
import { scenarioJsonSchema } from "../../channel/json-schema.js";
import { InputError } from "../../input/error.js";
import { writeOutput } from "../output.js";

interface Flags {
  json?: boolean;
  schema?: boolean;
  out?: string;
}

export function define(command: Command): void {
  command
    .argument("[name]", "A built-in scenario to print as YAML")
    .option("--json", "Print JSON instead")
    .option("--schema", "Print the JSON Schema of scenario files")
    .option("--out <file>", "Write to a file instead; one that ends in .json gets JSON")
    .action(async (name: string | undefined, flags: Flags) => {
      const text = textOf(name, flags);
      if (flags.out === undefined) process.stdout.write(text);
      else await writeOutput(flags.out, text);
    });
}

function textOf(name: string | undefined, { json, schema, out }: Flags): string {
  if (schema && name !== undefined) throw new InputError("all scenarios share one schema. Leave out the name.");
  if (schema) return scenarioJsonSchema();
  const list = BUILT_IN_SCENARIOS.map(({ name, description }) => ({ name, description }));
  if (json || /\.json$/i.test(out ?? "")) return `${JSON.stringify(name ? builtInInput(name) : list, undefined, 2)}\n`;
  return name
    ? formatScenario(builtInInput(name))
    : list.map((row) => `${row.name.padEnd(17)}${row.description}\n`).join("");
}
