import { z } from "zod";

export const redisOptionsSchema = z.strictObject({
  redisTimeoutS: z.number().min(1).max(86_400).default(60).describe("Give up when Redis has been away for this long"),
});

export const workerOptionsSchema = redisOptionsSchema.extend({
  leaseS: z
    .number()
    .min(1)
    .max(3600)
    .default(15)
    .describe("A job goes to another worker when its own has been silent for this long"),
});

export interface RedisAccess extends z.output<typeof redisOptionsSchema> {
  url: string;
  /** For a URL that holds none. */
  password?: string;
  note(text: string): void;
}
