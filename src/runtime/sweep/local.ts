import { availableParallelism } from "node:os";
import { serialize } from "node:v8";
import { type JobResult, runJob } from "../../studies/sweep/job.js";
import type { SweepPlan } from "../../studies/sweep/plan.js";
import { shareBytes, withThreads } from "../threads.js";
import { JobPool, resultOf } from "./job-pool.js";

/** Hears of each finished job, in any order. */
export type TakeResult = (job: number, result: JobResult) => void;

export async function runLocally(
  plan: SweepPlan,
  jobs: readonly number[],
  take: TakeResult,
  workers = availableParallelism(),
): Promise<void> {
  const threads = Math.min(workers, jobs.length);
  if (threads <= 1) {
    // A lone job spreads its drives over the threads instead.
    return withThreads(workers, async (executor) => {
      for (const job of jobs) take(job, await runJob(plan, job, { executor }));
    });
  }
  const packed = { id: "local", bytes: shareBytes(serialize(plan)) };
  const pool = await JobPool.start(threads);
  const waiting = jobs.values();
  let failed = false;
  const work = async (): Promise<void> => {
    for (const job of waiting) if (!failed) take(job, resultOf(await pool.run(packed, job)));
  };
  try {
    await Promise.all(Array.from({ length: threads }, work));
  } finally {
    failed = true;
    await pool.close();
  }
}
