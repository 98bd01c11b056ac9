import { Option } from "commander";
import { type RedisAccess, redisOptionsSchema } from "../runtime/sweep/queue-options.js";
import { pickOptions } from "./options.js";
import { note } from "./output.js";

export function redisOption(purpose: string): Option {
  return new Option(
    "--redis <url>",
    `${purpose}, such as redis://127.0.0.1:6379. HYSTERON_REDIS_PASSWORD may hold the password`,
  );
}

export function redisAccess(url: string, flags: object): RedisAccess {
  return {
    ...pickOptions(redisOptionsSchema, flags),
    url,
    password: process.env.HYSTERON_REDIS_PASSWORD || undefined,
    note,
  };
}
