import type { Piscina } from "piscina";
import { InputError } from "../../input/error.js";
import type { JobResult } from "../../studies/sweep/job.js";
import type { JobAnswer, PackedPlan } from "./job-thread.js";

/**
 * Threads that each run a whole job. Unlike an `Executor` it never works on the calling thread, which has a worker's
 * leases to renew, and it gives each result as soon as it is there, for the journal.
 */
export class JobPool {
  private constructor(private readonly pool: Piscina) {}

  static async start(threads: number): Promise<JobPool> {
    const { Piscina } = await import("piscina");
    const filename = new URL("./job-thread.js", import.meta.url).href;
    return new JobPool(new Piscina({ filename, minThreads: threads, maxThreads: threads }));
  }

  run(plan: PackedPlan, job: number): Promise<JobAnswer> {
    return this.pool.run({ ...plan, job });
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }
}

export function resultOf(answer: JobAnswer): JobResult {
  if ("refusal" in answer) throw new InputError(answer.refusal);
  return answer.result;
}
