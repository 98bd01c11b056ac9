import type { Command } from "commander";
import { tracesToCsv } from "../../logs/write-csv.js";
import { checkOutputs } from "../../runtime/files.js";
import { loadPolicy, loadScenario } from "../../runtime/inputs.js";
import { simulateSettingsSchema, simulateTraces } from "../../studies/simulate/simulate.js";
import { addSchemaOptions, pickOptions } from "../options.js";
import { writeOutput } from "../output.js";

export function define(command: Command): void {
  command
    .argument("<scenario>", "A built-in name, or a YAML or JSON file")
    .option("--policy <policy>", "The policy or policy file that plays the network", "a3");
  addSchemaOptions(command, simulateSettingsSchema)
    .option("--out <file>", "Write the CSV to a file instead of printing it")
    .action(run);
}

async function run(input: string, flags: { policy: string; out?: string }): Promise<void> {
  const settings = pickOptions(simulateSettingsSchema, flags);
  const [scenario, policy] = await Promise.all([loadScenario(input), loadPolicy(flags.policy)]);
  await checkOutputs([flags.out], [input, flags.policy]);
  const comment = `Synthetic: simulated by hysteron from the scenario ${scenario.name}, seed ${settings.seed}, policy ${policy.label}`;
  const text = tracesToCsv(simulateTraces(scenario, { ...settings, policy }), { comment });
  if (flags.out === undefined) process.stdout.write(text);
  else await writeOutput(flags.out, text);
}
