// What a user waits for, from the shell.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { atMost, bestSeconds, MAIN, runCommand } from "./timing.mjs";

export default async function command() {
  const folder = mkdtempSync(join(tmpdir(), "hysteron-"));
  try {
    const report = ["compare", "two-cell", "--report", join(folder, "out.html")];
    return [
      {
        name: "node with nothing to do",
        value: 1000 * (await bestSeconds(() => spawnSync(process.execPath, ["-e", "0"]), 5)),
        unit: "ms",
      },
      atMost(
        "hysteron --help",
        1000 * (await bestSeconds(() => spawnSync(process.execPath, [MAIN, "--help"]), 5)),
        "ms",
        150,
      ),
      atMost("hysteron compare two-cell --report", await bestSeconds(() => runCommand(report)), "s", 3),
    ];
  } finally {
    rmSync(folder, { recursive: true });
  }
}
