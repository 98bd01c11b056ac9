import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const MAIN = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));

/** Wall-clock seconds of the quickest of a few calls: the others were disturbed, or warmed the compiler up. */
export async function bestSeconds(work, repeats = 3) {
  let best = Number.POSITIVE_INFINITY;
  for (let repeat = 0; repeat < repeats; repeat++) {
    const startMs = performance.now();
    await work();
    best = Math.min(best, (performance.now() - startMs) / 1000);
  }
  return best;
}

/** Runs the command, and gives its peak resident memory in MB. */
export function runCommand(args) {
  const report = "data:text/javascript,process.on('exit',()=>console.error(process.resourceUsage().maxRSS))";
  const { status, stderr } = spawnSync(process.execPath, ["--import", report, MAIN, ...args], {
    encoding: "utf8",
    stdio: ["ignore", "ignore", "pipe"],
  });
  if (status !== 0) throw new Error(`hysteron ${args.join(" ")} failed: ${stderr}`);
  return Number(stderr.trim().split("\n").at(-1)) / 1024;
}

export const atLeast = (name, value, unit, least) => ({
  name,
  value,
  unit,
  target: `>= ${least}`,
  met: value >= least,
});
export const atMost = (name, value, unit, most) => ({ name, value, unit, target: `<= ${most}`, met: value <= most });
