import type { Command } from "commander";
import { traceCsvLines } from "../../logs/write-csv.js";
import { inspectionDocument } from "../../report/inspect/document.js";
import { checkOutputs } from "../../runtime/files.js";
import { inspect } from "../../studies/inspect/inspect.js";
import { inspectSettingsSchema } from "../../studies/inspect/inspection.js";
import { addLogOptions, type LogFlags, readLogInputs } from "../log-options.js";
import { addSchemaOptions, pickOptions } from "../options.js";
import { addOutputOptions, emit, type OutputFlags, writeOutput } from "../output.js";

const CHUNK_CHARACTERS = 1 << 16;

interface Flags extends OutputFlags, LogFlags {
  out?: string;
}

export function define(command: Command): void {
  command
    .argument("<log...>", "Log files and folders")
    .option("--out <file>", "Write what was read as Hysteron's own CSV");
  addSchemaOptions(command, inspectSettingsSchema);
  addOutputOptions(command);
  addLogOptions(command).action(run);
}

async function run(paths: string[], flags: Flags): Promise<void> {
  const settings = pickOptions(inspectSettingsSchema, flags);
  await checkOutputs([flags.out, flags.report], [...paths, flags.sites ?? [], flags.logOptions ?? []].flat());
  const logs = await readLogInputs(paths, flags);
  const traces = logs.flatMap((log) => log.traces);
  const inspection = inspect(logs, settings);
  await emit(flags, inspection, inspectionDocument(inspection, flags.report === undefined ? undefined : traces));
  if (flags.out === undefined) return;
  const comment = logs.some(({ synthetic }) => synthetic) ? "Synthetic: converted from a simulated log" : undefined;
  await writeOutput(flags.out, inChunks(traceCsvLines(traces, { comment })));
}

/** A write for each line would be slow, and one string for all too large. */
function* inChunks(lines: Iterable<string>): Generator<string> {
  let chunk = "";
  for (const line of lines) {
    chunk += line;
    if (chunk.length < CHUNK_CHARACTERS) continue;
    yield chunk;
    chunk = "";
  }
  yield chunk;
}
