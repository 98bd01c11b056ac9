import { createHash, timingSafeEqual } from "node:crypto";
import type { IncomingHttpHeaders } from "node:http";
import { BlockList, isIP } from "node:net";
import { InputError } from "../input/error.js";

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet("127.0.0.0", 8, "ipv4");
LOOPBACK.addAddress("::1", "ipv6");

export interface Refusal {
  statusCode: 401 | 403;
  error: string;
}

/** Gives the reason to turn a request away, if there is one. An `open` route needs no token. */
export type Guard = (headers: IncomingHttpHeaders, open: boolean) => Refusal | undefined;

export function isLoopback(host: string): boolean {
  const family = isIP(host);
  return family === 0 ? host.toLowerCase() === "localhost" : LOOPBACK.check(host, family === 4 ? "ipv4" : "ipv6");
}

export function createGuard(host: string, token: string | undefined): Guard {
  const local = isLoopback(host);
  if (token === undefined && !local) {
    const mend = "Set HYSTERON_TOKEN, or pass --token-file.";
    throw new InputError(`${host} is not a loopback address, so it needs a bearer token. ${mend}`, {
      source: "--host",
    });
  }
  if (token !== undefined && !/^[!-~]+$/.test(token)) {
    throw new InputError("the token must be one word of printable ASCII. Make one with `openssl rand -hex 32`.");
  }
  const expected = token === undefined ? undefined : digest(token);
  let lastGoodHost: string | undefined;
  return ({ host: named = "", origin, authorization = "" }, open) => {
    // A foreign page can point its own name at 127.0.0.1, and is then of the same origin as the service.
    if (local && named !== lastGoodHost) {
      if (!isLoopback(named.replace(/:\d*$/, "").replace(/^\[(.*)\]$/, "$1"))) {
        return { statusCode: 403, error: "the Host header must name a loopback address. Use 127.0.0.1 or localhost." };
      }
      lastGoodHost = named;
    }
    if (origin !== undefined && origin.replace(/^https?:\/\//, "").toLowerCase() !== named.toLowerCase()) {
      return { statusCode: 403, error: "requests from other web origins are refused. Call from a program." };
    }
    if (open || !expected) return undefined;
    if (timingSafeEqual(expected, digest(/^bearer +(.*)$/i.exec(authorization)?.[1] ?? ""))) return undefined;
    return { statusCode: 401, error: "the token is missing or wrong. Send the header `Authorization: Bearer TOKEN`." };
  };
}

/** Digests are of one length, so comparing them tells nothing of the token's. */
function digest(text: string): Buffer {
  return createHash("sha256").update(text).digest();
}
