import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { transformSync } from "esbuild";
import { describe, expect, it } from "vitest";
import { MAIN, scratchFolder } from "../support/command.js";

const scratch = scratchFolder();
const pages = [
  "README.md",
  ...readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

/** A page's steps: `file=` blocks are written, `hysteron` lines of `sh` blocks and whole `ts` blocks are run. */
function stepsOf(text) {
  return [...text.matchAll(/^```(\w+)(?: file=(\S+))?\n(.*?)^```/gms)].flatMap(([, language, file, body]) => {
    if (file) return [{ file, body }];
    if (language === "ts") return [{ program: body }];
    const lines = language === "sh" ? body.replace(/\\\n\s*/g, " ").split("\n") : [];
    return lines.filter((line) => line.startsWith("hysteron ")).map((line) => ({ line }));
  });
}

function run(step, cwd) {
  if (step.program) writeFileSync(join(cwd, "example.mjs"), transformSync(step.program, { loader: "ts" }).code);
  const line = step.program ? '"$NODE" example.mjs' : `hysteron() { "$NODE" "$MAIN" "$@"; }; ${step.line}`;
  return spawnSync("sh", ["-c", line], {
    cwd,
    encoding: "utf8",
    env: { ...process.env, NODE: process.execPath, MAIN },
    maxBuffer: 1 << 28,
  });
}

const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\w\- ]/g, "")
    .replaceAll(" ", "-");

describe.each(pages)("%s", (page) => {
  const text = readFileSync(page, "utf8");
  const steps = stepsOf(text);

  it.skipIf(steps.length === 0)("has examples that run", () => {
    const cwd = join(scratch, page.replace("/", "-"));
    mkdirSync(join(cwd, "node_modules"), { recursive: true });
    symlinkSync(resolve("."), join(cwd, "node_modules/hysteron"));
    cpSync("examples", join(cwd, "examples"), { recursive: true });
    for (const step of steps) {
      if (step.file) writeFileSync(join(cwd, step.file), step.body);
      else {
        const { status, stderr } = run(step, cwd);
        expect(status, `${step.line ?? step.program}\n${stderr}`).toBe(0);
      }
    }
  });

  it("has links that lead somewhere", () => {
    const broken = [...text.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].filter(([, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      if (!existsSync(target)) return true;
      return (
        anchor &&
        ![...readFileSync(target, "utf8").matchAll(/^#+ (.*)$/gm)].some(([, heading]) => anchorOf(heading) === anchor)
      );
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});
