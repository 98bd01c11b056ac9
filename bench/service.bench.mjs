// `hysteron serve` with the trellis in one process, under load from this one, on loopback. 8 cells a report.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { Agent, request } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { traceReports } from "../dist/live/report.js";
import { quantile } from "../dist/math/statistics.js";
import { simulateTraces } from "../dist/studies/simulate/simulate.js";

const MAIN = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const POLICY = process.env.HYSTERON_BENCH_POLICY ?? "trellis";
const TERMINALS = 100_000;
const BATCH = 1000;
const SINGLES_A_SECOND = 2000;

/** Simulated reports as the text after the terminal and time, so that making load costs little. */
const drives = simulateTraces("eight-cell", { runs: 20 }).map((trace) =>
  Array.from(traceReports(trace), ({ serving, cells, position }) =>
    JSON.stringify({ serving, cells, position }).slice(1),
  ),
);

function reportText(terminal, round) {
  const drive = drives[terminal % drives.length];
  const rest = drive[(((terminal / drives.length) | 0) % (drive.length - 100)) + round];
  return `{"terminal":"imsi-00101${1e9 + terminal}","timeS":${round * 0.48},${rest}`;
}

async function withService(flags, work) {
  const args = [MAIN, "serve", "--port", "0", "--json", "--policy", POLICY, ...flags];
  const child = spawn(process.execPath, args, {
    stdio: ["ignore", "pipe", "ignore"],
    env: { ...process.env, HYSTERON_TOKEN: "" },
  });
  const ended = once(child, "close");
  const agent = new Agent({ keepAlive: true, maxSockets: 32 });
  try {
    const [line] = await Promise.race([
      once(child.stdout, "data"),
      ended.then(() => Promise.reject(new Error("serve did not start"))),
    ]);
    const { hostname, port } = new URL(JSON.parse(line).url);
    const headers = { "content-type": "application/json" };
    const call = (path, body) =>
      new Promise((resolve, reject) => {
        const sent = request({ hostname, port, path, agent, headers, method: body ? "POST" : "GET" }, (response) => {
          const chunks = [];
          response.on("data", (chunk) => chunks.push(chunk));
          response.on("end", () =>
            response.statusCode === 200 ? resolve(chunks) : reject(new Error(chunks.join(""))),
          );
        });
        sent.on("error", reject).end(body);
      });
    const read = async () => {
      const text = (await call("/metrics")).join("");
      const metric = (name) =>
        Number(
          text
            .split("\n")
            .find((line) => line.startsWith(`${name} `))
            .split(" ")[1],
        );
      const answers = (statuses) =>
        statuses.reduce((sum, status) => sum + metric(`hysteron_reports_total{status="${status}"}`), 0);
      if (answers(["invalid", "late", "repeated", "full"]) > 0)
        throw new Error("the service did not take every report");
      return {
        reports: answers(["stay", "handover", "pending"]),
        terminals: metric("hysteron_terminals"),
        megabytes: metric("process_resident_memory_bytes") / 1e6,
        cpuS: metric("process_cpu_seconds_total"),
        wallS: performance.now() / 1000,
      };
    };
    return await work({ call, read });
  } finally {
    agent.destroy();
    child.kill();
    await ended;
  }
}

/** Two batches are under way at a time, so that the service never waits for this process. */
async function sendRound(call, count, textOf) {
  let next = 0;
  const lane = async () => {
    while (next < count) {
      const first = next;
      next += BATCH;
      await call("/v1/reports", `[${Array.from({ length: BATCH }, (_, index) => textOf(first + index))}]`);
    }
  };
  await Promise.all([lane(), lane()]);
}

/** Reports leave on a timetable, and each delay counts from its planned time, so a stall cannot hide its own cost. */
async function singleDelaysMs(call, seconds, round) {
  const startMs = performance.now();
  const delays = [];
  for (let index = 0; index < seconds * SINGLES_A_SECOND; index++) {
    const dueMs = startMs + (1000 * index) / SINGLES_A_SECOND;
    while (performance.now() < dueMs) await sleep(1);
    delays.push(call("/v1/report", reportText(index, round)).then(() => performance.now() - dueMs));
  }
  return Promise.all(delays);
}

async function heldFleet({ call, read }) {
  const readings = [];
  for (let round = 0; round < 8; round++) {
    await sendRound(call, TERMINALS, (terminal) => reportText(terminal, round));
    readings.push(await read());
  }
  const [first, last] = [readings[0], readings.at(-1)];
  await singleDelaysMs(call, 3, 8);
  const before = await read();
  const delaysMs = await singleDelaysMs(call, 10, 9);
  const singleUs = (1e6 * ((await read()).cpuS - before.cpuS)) / delaysMs.length;
  const megabytes = Math.max(...readings.map((reading) => reading.megabytes));
  const perSecond = (clock) => Math.round((last.reports - first.reports) / (last[clock] - first[clock]));
  const slowMs = quantile(delaysMs, 0.99);
  return [
    {
      name: `Peak resident memory with ${last.terminals} terminals`,
      value: megabytes,
      unit: "MB",
      target: "< 500",
      met: megabytes < 500 && last.terminals === TERMINALS,
    },
    {
      name: `Reports in batches of ${BATCH}, by the service's CPU time`,
      value: perSecond("cpuS"),
      unit: "a second",
      target: ">= 50000",
      met: perSecond("cpuS") >= 50_000,
    },
    { name: "The same by the clock", value: perSecond("wallS"), unit: "a second" },
    { name: "The service's CPU time for a single report", value: singleUs, unit: "us" },
    { name: `Median delay at ${SINGLES_A_SECOND} single reports a second`, value: quantile(delaysMs, 0.5), unit: "ms" },
    { name: "Its 99th percentile", value: slowMs, unit: "ms", target: "< 10", met: slowMs < 10 },
  ];
}

/** Every report names a new terminal and new cells, at a steady rate, and a terminal expires after a second. */
async function passingFleet({ call, read }) {
  const [rounds, size] = [80, 5000];
  const megabytes = [];
  for (let round = 0; round < rounds; round++) {
    const renamed = (index) => reportText(round * size + index, 0).replace(/"(id|serving)":"/g, `$&${round}-${index}-`);
    await Promise.all([sendRound(call, size, renamed), sleep(500)]);
    megabytes.push((await read()).megabytes);
  }
  const growth = Math.max(...megabytes.slice(rounds / 2)) / Math.max(...megabytes.slice(0, rounds / 2));
  const name = `That of the second half of ${rounds * size} terminals over that of the first`;
  return [
    { name: "Peak resident memory while terminals come and go", value: Math.max(...megabytes), unit: "MB" },
    { name, value: growth, unit: "x", target: "< 1.1", met: growth < 1.1 },
  ];
}

export default async function run() {
  return [
    ...(await withService(["--idle-s", "3600"], heldFleet)),
    ...(await withService(["--idle-s", "1"], passingFleet)),
  ];
}
