import type { Command } from "commander";
import { z } from "zod";
import { InputError } from "../../input/error.js";
import { a3TuningDocument } from "../../report/tune-a3-document.js";
import { checkOutputs } from "../../runtime/files.js";
import { loadPolicy, scenarioAmong } from "../../runtime/inputs.js";
import { workersSchema } from "../../runtime/threads.js";
import { tuneA3SettingsSchema } from "../../studies/tune-a3/options.js";
import { studyA3Tuning } from "../../studies/tune-a3/tune-a3.js";
import { addLogOptions, type LogFlags, readLogInputs } from "../log-options.js";
import { addSchemaOptions, pickOptions, schemaOption } from "../options.js";
import { addOutputOptions, emit, type OutputFlags, writeOutput } from "../output.js";
import { withExecution } from "../progress.js";

const familySchema = z.enum(["a3"]).default("a3").describe("What to tune");

interface Flags extends OutputFlags, LogFlags {
  family?: z.output<typeof familySchema>;
  present?: string;
  target?: string;
  out?: string;
  config?: string;
  workers?: number;
}

export function define(command: Command): void {
  command
    .argument("<input...>", "A scenario (built-in name, YAML or JSON), or log files and folders")
    .addOption(schemaOption("--family <name>", familySchema))
    .option("--present <policy>", "The settings to beat (default: logged on logs, a3 on a scenario)");
  addSchemaOptions(command, tuneA3SettingsSchema)
    .addOption(schemaOption("--workers <count>", workersSchema))
    .option("--out <file>", "Write the policy file, which compare, export and serve take")
    .option("--config <file>", "Write the settings for --target");
  addOutputOptions(command);
  addLogOptions(command);
  command.action(run);
}

async function run(inputs: string[], flags: Flags): Promise<void> {
  const settings = pickOptions(tuneA3SettingsSchema, flags);
  if (flags.config !== undefined && flags.target === undefined) {
    throw new InputError("it needs to know the stack. Add --target.", { source: "--config" });
  }
  const present = flags.present === undefined ? undefined : await loadPolicy(flags.present);
  await checkOutputs([flags.out, flags.config, flags.report], [...inputs, ...(flags.present ? [flags.present] : [])]);
  const input = (await scenarioAmong(inputs)) ?? (await readLogInputs(inputs, flags));
  const study = await withExecution(flags.workers, (execution) =>
    studyA3Tuning(input, { ...settings, present }, execution),
  );
  const { tuning } = study;
  if (flags.out !== undefined) await writeOutput(flags.out, study.policyFile);
  if (flags.config !== undefined && tuning.config) await writeOutput(flags.config, tuning.config.text);
  await emit(flags, tuning, a3TuningDocument(study));
}
