import { once } from "node:events";
import { createServer } from "node:http";
import { onTestFinished } from "vitest";
import WebSocket from "ws";
import { LiveEngine } from "../../src/live/engine.js";
import { traceReports } from "../../src/live/report.js";
import { serviceOptionsSchema } from "../../src/service/options.js";
import { startService } from "../../src/service/service.js";

/** It hands over as soon as a neighbour is over 2 dB better. */
export const PROMPT = "fixed:window=1,marginDb=2";

export function reportOf(timeS, serving, levels, terminal = "ue") {
  return { terminal, timeS, serving, cells: Object.entries(levels).map(([id, levelDbm]) => ({ id, levelDbm })) };
}

/** Plays a network that does as it is told, and gives the policy's handovers. */
export async function followAdvice(trace, decide, terminal = "ue") {
  const events = [];
  let serving = "";
  for (const report of traceReports(trace, terminal)) {
    serving ||= report.serving;
    const answer = await decide({ ...report, serving });
    if (answer.error) throw new Error(answer.error);
    events.push(...(answer.events ?? []));
    if (answer.status === "handover") serving = answer.to;
  }
  return events;
}

/** A service on a free loopback port, for the length of the test. */
export async function serveForTest({ policy = PROMPT, engine: engineOptions, token, ...options } = {}) {
  const engine = new LiveEngine(policy, engineOptions);
  const faults = [];
  const service = await startService(
    engine,
    { ...serviceOptionsSchema.parse({ port: 0, ...options }), token },
    (error) => faults.push(error),
  );
  onTestFinished(async () => {
    await service.stop();
    if (faults.length > 0) throw faults[0];
  });
  return {
    ...service,
    engine,
    call: (method, route, body, headers) => call(service.url, method, route, body, headers),
  };
}

export async function call(url, method, route, body, headers = {}) {
  const response = await fetch(url + route, {
    method,
    headers: { "content-type": "application/json", ...headers },
    body: typeof body === "string" ? body : JSON.stringify(body),
  });
  const text = await response.text();
  return {
    code: response.status,
    body: response.headers.get("content-type").includes("json") ? JSON.parse(text) : text,
  };
}

export async function openStream(url, options) {
  const socket = new WebSocket(`${url.replace("http", "ws")}/v1/stream`, options);
  await once(socket, "open");
  const ask = async (message) => {
    socket.send(typeof message === "string" ? message : JSON.stringify(message));
    return JSON.parse((await once(socket, "message"))[0]);
  };
  return { socket, ask };
}

/** A control endpoint on loopback that keeps what it receives. `respond` may never end the response. */
export async function mockControl(respond = (response) => response.end()) {
  const orders = [];
  const server = createServer(async (request, response) => {
    let text = "";
    for await (const chunk of request) text += chunk;
    orders.push(JSON.parse(text));
    respond(response, request);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return { orders, url: `http://127.0.0.1:${server.address().port}/api/echo` };
}
