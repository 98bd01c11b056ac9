import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, expect } from "vitest";

export const MAIN = resolve("dist/cli/main.js");

/** Runs the built command. */
export function hysteron(args, options = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [MAIN, ...args], {
    encoding: "utf8",
    maxBuffer: 1 << 28,
    ...options,
  });
  return { status, stdout, stderr };
}

/** Runs the built command with `--json` and expects it to succeed. */
export function hysteronJson(args, options = {}) {
  const { status, stdout, stderr } = hysteron([...args, "--json"], options);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

/** Expects exit status 2 without a stack trace, and gives the message. */
export function refusal(args, options = {}) {
  const { status, stdout, stderr } = hysteron(args, options);
  expect(status, stderr).toBe(2);
  expect(stdout).toBe("");
  expect(stderr).not.toMatch(/^\s+at /m);
  return stderr;
}

/** A folder that is removed when the test file ends. Call it at the top of the file. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "hysteron-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
