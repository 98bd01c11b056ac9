import { deserialize } from "node:v8";
import { InputError } from "../../input/error.js";
import { type JobResult, runJob } from "../../studies/sweep/job.js";
import type { SweepPlan } from "../../studies/sweep/plan.js";

/** A plan in shared memory, which reaches a thread without a copy. `id` is the same only for the same plan. */
export interface PackedPlan {
  id: string;
  bytes: Uint8Array;
}

/** An error loses its class between threads and machines, so a refusal travels as an answer. */
export type JobAnswer = { result: JobResult } | { refusal: string };

let unpacked: { id: string; plan: SweepPlan } | undefined;

export default async function runOnThread({ id, bytes, job }: PackedPlan & { job: number }): Promise<JobAnswer> {
  if (unpacked?.id !== id) unpacked = { id, plan: deserialize(Buffer.from(bytes)) };
  try {
    return { result: await runJob(unpacked.plan, job) };
  } catch (error) {
    if (error instanceof InputError) return { refusal: error.message };
    throw error;
  }
}
