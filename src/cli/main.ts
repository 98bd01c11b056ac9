#!/usr/bin/env node
import { CommanderError } from "commander";
import { InputError } from "../input/error.js";
import { printable } from "../input/printable.js";
import { createProgram } from "./program.js";

// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => process.exit(error.code === "EPIPE" ? 0 : 1));

try {
  const [first, second] = process.argv.slice(2).filter((word) => !word.startsWith("-"));
  await (await createProgram([first === "help" ? second : first])).parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else {
    const { message, stack } = error instanceof Error ? error : new Error(String(error));
    process.stderr.write(`hysteron: ${printable((process.env.HYSTERON_DEBUG && stack) || message)}\n`);
    process.exitCode = error instanceof InputError ? 2 : 1;
  }
}
