// Streams a log, or a simulated fleet, into `hysteron serve`, and prints each handover as a line of JSON.
//
//   node examples/live-client.mjs examples/synthetic-drive.csv
//   node examples/live-client.mjs eight-cell --fleet 200 --speed 10
//
// It plays a network that follows the advice. With --as-logged it keeps the log's serving cells, as --shadow needs.
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { simulateTraces, traceReports } from "hysteron";
import { loadLogs, loadScenario } from "hysteron/node";

const BATCH_REPORTS = 1000;
const USAGE = "Usage: live-client.mjs LOG... | SCENARIO --fleet N  [--url URL] [--speed TIMES] [--as-logged]";

try {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      url: { type: "string", default: "http://127.0.0.1:8750" },
      fleet: { type: "string" },
      speed: { type: "string", default: "Infinity" },
      "as-logged": { type: "boolean", default: false },
    },
  });
  if (positionals.length === 0 || !(Number(values.speed) > 0)) throw new Error(USAGE);
  const traces = values.fleet
    ? simulateTraces(await loadScenario(positionals[0]), { runs: Number(values.fleet) })
    : (await loadLogs(positionals)).flatMap((log) => log.traces);
  await stream(traces, values.url, Number(values.speed), values["as-logged"]);
} catch (error) {
  console.error(
    error.cause ? `${error.message}: ${error.cause.message}. Is \`hysteron serve\` running?` : error.message,
  );
  process.exitCode = 1;
}

/** Each drive is one terminal, and all set off together. A round holds one report of each. */
async function stream(traces, url, speed, asLogged) {
  // New names for each run, or the service would take a second run's reports for late ones.
  const run = Date.now().toString(36);
  const terminals = traces.map((trace) => ({ trace, reports: traceReports(trace, `${trace.name}@${run}`) }));
  const counts = {};
  const startMs = performance.now();
  for (let round = nextRound(terminals); round.length > 0; round = nextRound(terminals)) {
    const [{ terminal, report }] = round;
    const waitMs = startMs + (1000 * (report.timeS - terminal.trace.timeS[0])) / speed - performance.now();
    if (waitMs > 0) await sleep(waitMs);
    for (let first = 0; first < round.length; first += BATCH_REPORTS) {
      const batch = round.slice(first, first + BATCH_REPORTS);
      const reports = batch.map(({ terminal, report }) => {
        terminal.serving ??= report.serving;
        return asLogged ? report : { ...report, serving: terminal.serving };
      });
      for (const [index, answer] of (await post(url, reports)).entries()) {
        const { terminal } = batch[index];
        if (answer.status === "handover") terminal.serving = answer.to;
        for (const event of answer.events ?? []) console.log(JSON.stringify({ drive: terminal.trace.name, ...event }));
        if (answer.error) console.error(`${terminal.trace.name}: ${answer.error}`);
        for (const key of [answer.status, answer.outcome]) if (key) counts[key] = (counts[key] ?? 0) + 1;
      }
    }
  }
  console.error(JSON.stringify(counts));
}

function nextRound(terminals) {
  return terminals
    .map((terminal) => ({ terminal, report: terminal.reports.next().value }))
    .filter(({ report }) => report);
}

async function post(url, reports) {
  const token = process.env.HYSTERON_TOKEN;
  const response = await fetch(new URL("/v1/reports", url), {
    method: "POST",
    headers: { "content-type": "application/json", ...(token && { authorization: `Bearer ${token}` }) },
    body: JSON.stringify(reports),
  });
  const body = await response.json();
  if (!response.ok) throw new Error(`The service answered ${response.status}: ${body.error}`);
  return body;
}
