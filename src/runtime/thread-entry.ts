import { deserialize } from "node:v8";
import type { Task } from "../evaluation/executor.js";
import { InputError } from "../input/error.js";

export interface ThreadJob {
  runId: number;
  moduleUrl: string;
  name: string;
  shared: Uint8Array;
  /** Left out, the thread only prepares the task. */
  input?: unknown;
}

/** An error loses its class between threads, so a refusal travels as an answer. */
export type ThreadAnswer = { output: unknown } | { refusal: string };

let prepared: { runId: number; work: (input: unknown) => unknown } | undefined;

export default async function runJob({ runId, moduleUrl, name, shared, input }: ThreadJob): Promise<ThreadAnswer> {
  const task: Task<unknown, unknown, unknown> = (await import(moduleUrl))[name];
  try {
    if (prepared?.runId !== runId) prepared = { runId, work: task.prepare(deserialize(Buffer.from(shared))) };
    return { output: input === undefined ? undefined : prepared.work(input) };
  } catch (error) {
    if (error instanceof InputError) return { refusal: error.message };
    throw error;
  }
}
