// Runs every benchmark, or those named on the command line, each in a process of its own.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";

const SUFFIX = ".bench.mjs";
const known = readdirSync(new URL(".", import.meta.url))
  .filter((file) => file.endsWith(SUFFIX))
  .map((file) => file.slice(0, -SUFFIX.length));
const asked = process.argv.slice(2);
const unknown = asked.find((name) => !known.includes(name));

if (unknown) {
  console.error(`No benchmark is named "${unknown}". Known: ${known.join(", ")}.`);
  process.exitCode = 2;
} else if (asked.length === 1) {
  const rows = await (await import(`./${asked[0]}${SUFFIX}`)).default();
  console.log(`\n## ${asked[0]}`);
  for (const { name, value, unit, target, met } of rows) {
    const figure = `${typeof value === "number" ? Number(value.toPrecision(3)) : value} ${unit ?? ""}`;
    const verdict = target === undefined ? "" : `target ${target}: ${met ? "met" : "MISSED"}`;
    console.log(`${name.padEnd(72)} ${figure.padEnd(20)} ${verdict}`.trimEnd());
  }
} else {
  console.log(`Node ${process.version} on ${cpus().length} cores, ${cpus()[0]?.model}`);
  for (const name of asked.length > 0 ? asked : known) {
    const args = [...process.execArgv, fileURLToPath(import.meta.url), name];
    if (spawnSync(process.execPath, args, { stdio: "inherit" }).status !== 0) process.exitCode = 1;
  }
}
