import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { expect, onTestFinished, vi } from "vitest";
import { MAIN } from "./command.js";

export function eventually(check) {
  return vi.waitFor(check, { timeout: 240_000, interval: 10 });
}

/** A process that ends with the test at the latest. */
export function startProcess(program, args, options = {}) {
  const child = spawn(program, args, options);
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  const ended = once(child, "close").then(([status]) => ({ status, ...output }));
  const kill = (signal = "SIGKILL") => {
    child.kill(signal);
    return ended;
  };
  onTestFinished(() => kill());
  const said = (pattern) => eventually(() => expect(output.stdout + output.stderr).toMatch(pattern));
  return { output, ended, kill, said };
}

/** The built command, in the background. */
export function startHysteron(args, options) {
  return startProcess(process.execPath, [MAIN, ...args], options);
}

/** A loopback port that was free a moment ago. */
export async function freePort() {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}
