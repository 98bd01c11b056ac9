import { z } from "zod";

export const MAX_BATCH_REPORTS = 10_000;
export const MAX_CONNECTIONS = 1024;

export const serviceOptionsSchema = z.strictObject({
  host: z
    .string()
    .trim()
    .min(1)
    .default("127.0.0.1")
    .describe("The address to listen on. All but loopback need a token"),
  port: z.int().min(0).max(65_535).default(8750).describe("The port; 0 takes a free one"),
  maxBodyBytes: z
    .int()
    .min(1024)
    .max(2 ** 26)
    .default(2 ** 22)
    .describe("The largest request body or WebSocket message"),
  controlUrl: z.string().optional().describe("POST each handover here, as an O-RAN traffic-steering message"),
  controlTimeoutMs: z.int().min(1).max(60_000).default(1000).describe("How long to wait for the control URL's reply"),
  controlStaleMs: z.int().min(1).max(60_000).default(1000).describe("An order that has not left by then is dropped"),
  controlQueue: z
    .int()
    .min(1)
    .max(1_000_000)
    .default(1000)
    .describe("Orders that may wait; then the oldest is dropped"),
});
export type ServiceOptions = z.output<typeof serviceOptionsSchema> & { token?: string };
