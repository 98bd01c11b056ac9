import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { Redis, RedisOptions } from "ioredis";
import { InputError } from "../../input/error.js";
import { packageVersion } from "../version.js";
import type { JobAnswer } from "./job-thread.js";
import type { RedisAccess } from "./queue-options.js";

const CONNECT_S = 5;
const RETRY_MS = 250;

/** A job in the queue names its plan, which Redis holds once. */
export interface QueuedJob {
  plan: string;
  job: number;
}
/** A restart of Redis can lose the plan. The coordinator then stores it, and queues the job, again. */
export type QueuedAnswer = JobAnswer | { planMissing: true };

/** Releases may differ in their results, so each has its own queue. */
export const queueName = (): string => `hysteron-${packageVersion()}`;
export const planKey = (id: string): string => `hysteron:plan:${id}`;

/** A connection that reconnects by itself, and whose messages never hold the password. */
export class RedisLink {
  private away = false;

  private constructor(
    readonly bullmq: typeof import("bullmq"),
    readonly client: Redis,
    /** Without the credentials. */
    readonly address: string,
    private readonly access: RedisAccess,
  ) {}

  static async open(access: RedisAccess): Promise<RedisLink> {
    const { address, options } = readUrl(access);
    const [bullmq, { Redis }] = await Promise.all([import("bullmq"), import("ioredis")]).catch((error) => {
      if (!/MODULE_NOT_FOUND$/.test(error.code)) throw error;
      const mend = "Run `npm install bullmq ioredis` where hysteron is installed, with -g if that is global.";
      throw new InputError(`this needs two optional packages. ${mend}`, { source: "--redis" });
    });
    const client = new Redis({ ...options, maxRetriesPerRequest: null, retryStrategy: () => RETRY_MS });
    const link = new RedisLink(bullmq, client, address, access);
    client.on("error", () => undefined);
    try {
      await within(CONNECT_S, once(client, "ready"));
    } catch (error) {
      client.disconnect();
      const mend = "Check the URL and its password, and that redis-server runs there.";
      throw new InputError(`Redis cannot be used (${link.describe(error)}). ${mend}`, { source: address });
    }
    client.on("reconnecting", () => link.noteAway(true)).on("ready", () => link.noteAway(false));
    return link;
  }

  /** Tries `work`, which must be safe to repeat, until it succeeds or Redis has been away for too long. */
  async persist<Result>(work: () => Promise<Result>): Promise<Result> {
    const { redisTimeoutS } = this.access;
    const endMs = performance.now() + 1000 * redisTimeoutS;
    for (;;) {
      try {
        return await within((endMs - performance.now()) / 1000, work());
      } catch (error) {
        if (performance.now() + 2 * RETRY_MS < endMs) await sleep(RETRY_MS);
        else {
          const problem = `Redis at ${this.address} has been out of use for ${redisTimeoutS} s (${this.describe(error)})`;
          throw new Error(`${problem}. Finished work is kept: run the same command when it is back.`);
        }
      }
    }
  }

  describe(error: unknown): string {
    const { message, code } = error as NodeJS.ErrnoException;
    const text = (message || code || "no cause given").replace(/\.$/, "");
    const { password } = this.client.options;
    return password ? text.replaceAll(password, "***") : text;
  }

  private noteAway(away: boolean): void {
    if (away !== this.away)
      this.access.note(away ? `Lost Redis at ${this.address}; waiting for it.` : "Redis is back.");
    this.away = away;
  }
}

function readUrl({ url: text, password }: RedisAccess): { address: string; options: RedisOptions } {
  try {
    const url = new URL(text);
    if (!/^rediss?:$/.test(url.protocol) || !url.hostname || !/^\/?\d*$/.test(url.pathname) || url.search || url.hash) {
      throw new TypeError();
    }
    const options = {
      host: url.hostname.replace(/^\[(.*)\]$/, "$1"),
      port: Number(url.port || 6379),
      db: Number(url.pathname.slice(1)),
      username: decodeURIComponent(url.username) || undefined,
      password: decodeURIComponent(url.password) || password,
      ...(url.protocol === "rediss:" && { tls: {} }),
    };
    return { address: `${url.protocol}//${url.hostname}:${options.port}`, options };
  } catch {
    const form = "redis://[[USER]:PASSWORD@]HOST[:PORT][/DATABASE], or rediss:// for TLS";
    throw new InputError(`the URL must be ${form}. Percent-encode the password.`, { source: "--redis" });
  }
}

/** A server that is frozen, or a port that is not Redis, never answers. */
export function within<Result>(timeS: number, work: Promise<Result>): Promise<Result> {
  let timer: NodeJS.Timeout;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error("it does not answer")), 1000 * timeS);
  });
  return Promise.race([work, late]).finally(() => clearTimeout(timer));
}
