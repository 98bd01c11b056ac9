import { spawn } from "node:child_process";
import { join } from "node:path";
import { type Command, Option } from "commander";
import { z } from "zod";
import { readWorkbenchPage, serveWorkbench } from "../../runtime/workbench-server.js";
import { schemaOption } from "../options.js";
import { note, writeOutput } from "../output.js";
import { stopSignal } from "../signals.js";

const portSchema = z.int().min(0).max(65_535).optional().describe("The port on 127.0.0.1 (default: any free one)");

interface Flags {
  port?: number;
  open: boolean;
  out?: string;
  json?: boolean;
}

export function define(command: Command): void {
  command
    .addOption(schemaOption("--port", portSchema))
    .option("--no-open", "Print the address without starting a browser")
    .addOption(
      new Option("--out <folder>", "Write the workbench as a static page instead of serving it").conflicts("port"),
    )
    .option("--json", "Print the address, or the page's path, as one JSON value")
    .action(run);
}

async function run({ port = 0, open, out, json }: Flags): Promise<void> {
  if (out !== undefined) {
    const path = join(out, "index.html");
    await writeOutput(path, await readWorkbenchPage());
    if (json) process.stdout.write(`${JSON.stringify({ path })}\n`);
    return;
  }
  const { url, stop } = await serveWorkbench(port);
  const stopped = stopSignal();
  process.stdout.write(`${json ? JSON.stringify({ url }) : `The workbench is at ${url}`}\n`);
  note("Press Ctrl+C to stop.");
  if (open) openInBrowser(url);
  await stopped;
  stop();
}

function openInBrowser(url: string): void {
  const openers: Record<string, string[]> = { darwin: ["open"], win32: ["rundll32", "url.dll,FileProtocolHandler"] };
  const [program, ...args] = openers[process.platform] ?? ["xdg-open"];
  const fallBack = (): void => note("No browser could be started. Open the address yourself.");
  spawn(program, [...args, url], { stdio: "ignore", detached: true })
    .on("error", fallBack)
    .on("exit", (status) => status && fallBack())
    .unref();
}
