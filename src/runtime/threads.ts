import { availableParallelism } from "node:os";
import { serialize } from "node:v8";
import type { Piscina } from "piscina";
import { z } from "zod";
import type { Executor, Task } from "../evaluation/executor.js";
import { InputError } from "../input/error.js";
import type { ThreadAnswer, ThreadJob } from "./thread-entry.js";

export const workersSchema = z.int().min(1).max(256).optional().describe("Threads to use (default: all cores)");

/** Starting threads costs about this much, so work that is done by then never starts any. */
const INLINE_MS = 150;

/** Gives `work` an executor on up to `workers` threads, and stops them afterwards. */
export async function withThreads<Result>(
  workers: number | undefined,
  work: (executor: Executor) => Promise<Result>,
): Promise<Result> {
  const executor = new ThreadExecutor(workers ?? availableParallelism());
  try {
    return await work(executor);
  } finally {
    await executor.close();
  }
}

class ThreadExecutor implements Executor {
  private pool: Promise<Piscina> | undefined;
  private runCount = 0;

  constructor(private readonly workers: number) {}

  async run<Shared, Input, Output>(
    task: Task<Shared, Input, Output>,
    shared: Shared,
    inputs: Iterable<Input>,
    take: (output: Output) => void,
  ): Promise<void> {
    const pending: Promise<ThreadAnswer>[] = [];
    const takeOldest = async (): Promise<void> => {
      const answer = await (pending.shift() as Promise<ThreadAnswer>);
      if ("refusal" in answer) throw new InputError(answer.refusal);
      take(answer.output as Output);
    };
    let inline: ((input: Input) => Output) | undefined;
    let inlineUntilMs = Number.POSITIVE_INFINITY;
    let job: Omit<ThreadJob, "input"> | undefined;
    for (const input of inputs) {
      if (!job && (this.workers === 1 || (!this.pool && performance.now() < inlineUntilMs))) {
        if (!inline) {
          inline = task.prepare(shared);
          inlineUntilMs = performance.now() + INLINE_MS;
        }
        take(inline(input));
        continue;
      }
      job ??= {
        runId: ++this.runCount,
        moduleUrl: task.moduleUrl,
        name: task.name,
        shared: shareBytes(serialize(shared)),
      };
      const answer = (await this.startPool()).run({ ...job, input });
      // A failure is raised when its turn comes, not as an unhandled rejection.
      answer.catch(() => undefined);
      pending.push(answer);
      if (pending.length >= 4 * this.workers) await takeOldest();
    }
    while (pending.length > 0) await takeOldest();
  }

  async close(): Promise<void> {
    await (await this.pool)?.destroy();
  }

  private startPool(): Promise<Piscina> {
    const filename = new URL("./thread-entry.js", import.meta.url).href;
    const threads = { minThreads: this.workers, maxThreads: this.workers, concurrentTasksPerWorker: 2 };
    this.pool ??= import("piscina").then(({ Piscina }) => new Piscina({ filename, ...threads }));
    return this.pool;
  }
}

/** Shared memory is passed by reference, so a long log is copied once for each thread and not for each job. */
export function shareBytes(bytes: Uint8Array): Uint8Array {
  const shared = new Uint8Array(new SharedArrayBuffer(bytes.length));
  shared.set(bytes);
  return shared;
}
