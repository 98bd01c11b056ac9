// How fast each kind of text log is read from disk, and how much memory a very large one takes.
import { execFileSync } from "node:child_process";
import { closeSync, mkdtempSync, openSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { madeUpDrive, WRITERS } from "../test/support/log-writers.mjs";

const SPEED_BYTES = 40e6;
const MEMORY_BYTES = 500e6;

// In a process of its own, so that its peak memory is that of the reading. CPU time includes the collector's threads.
const READ = `
  const { loadLogs } = await import(${JSON.stringify(new URL("../dist/runtime/log-files.js", import.meta.url))});
  const before = process.cpuUsage();
  const [log] = await loadLogs([process.argv[1]]);
  const { user, system } = process.cpuUsage(before);
  const samples = log.traces.reduce((sum, trace) => sum + trace.timeS.length, 0);
  console.log(JSON.stringify({ cpuS: (user + system) / 1e6, peakMb: process.resourceUsage().maxRSS * 1.024e-3, samples }));`;

function measure(writer, wantedBytes, folder) {
  const path = join(folder, writer.file);
  const file = openSync(path, "w");
  let [bytes, samples, lines] = [0, 0, writer.head()];
  for (const sample of madeUpDrive(1, Infinity)) {
    lines.push(...writer.rows(sample));
    if (++samples % 2000 > 0) continue;
    bytes += writeSync(file, `${lines.join("\n")}\n`);
    lines = [];
    if (bytes >= wantedBytes) break;
  }
  closeSync(file);
  const result = JSON.parse(execFileSync(process.execPath, ["--input-type=module", "-e", READ, path]));
  rmSync(path);
  if (result.samples !== samples) throw new Error(`${writer.file}: wrote ${samples} samples, read ${result.samples}`);
  return { ...result, speed: bytes / 1e6 / result.cpuS };
}

export default async function logs() {
  const folder = mkdtempSync(join(tmpdir(), "hysteron-bench-"));
  try {
    const speeds = Object.entries(WRITERS).map(([name, writer]) => {
      const { speed } = measure(writer, SPEED_BYTES, folder);
      return {
        name: `Reading 40 MB, ${name} (${writer.format})`,
        value: speed,
        unit: "MB/CPU s",
        target: ">= 20",
        met: speed >= 20,
      };
    });
    // Our own format, with short names and levels, has the most measurements in a megabyte.
    const { peakMb } = measure(WRITERS.own, MEMORY_BYTES, folder);
    return [
      ...speeds,
      {
        name: "Peak memory for 500 MB of Hysteron CSV",
        value: peakMb,
        unit: "MB",
        target: "< 1000",
        met: peakMb < 1000,
      },
    ];
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
