import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { InputError } from "../input/error.js";

const LOOPBACK = "127.0.0.1";
const PORT_FAULTS: Record<string, string> = { EADDRINUSE: "is in use", EACCES: "needs rights that this user lacks" };

/** The whole workbench: one page. */
export function readWorkbenchPage(): Promise<string> {
  return readFile(new URL("../workbench/index.html", import.meta.url), "utf8");
}

/** Serves the page and nothing else, on loopback. Port 0 is any free one. */
export async function serveWorkbench(port: number): Promise<{ url: string; stop(): void }> {
  const page = await readWorkbenchPage();
  const server = createServer(({ method, url = "" }, response) => {
    if (!["/", "/index.html"].includes(url.split("?")[0])) response.writeHead(404).end();
    else if (method !== "GET" && method !== "HEAD") response.writeHead(405, { allow: "GET, HEAD" }).end();
    else response.writeHead(200, { "content-type": "text/html; charset=utf-8", "cache-control": "no-cache" }).end(page);
  });
  await once(server.listen(port, LOOPBACK), "listening").catch((error: NodeJS.ErrnoException) => {
    const fault = PORT_FAULTS[error.code ?? ""];
    throw fault
      ? new InputError(`port ${port} ${fault}. Choose another, or leave it out.`, { source: "--port" })
      : error;
  });
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    stop: () => server.close().closeAllConnections(),
  };
}
