import type { SingleBar } from "cli-progress";
import type { Execution, Progress } from "../evaluation/executor.js";
import { withThreads } from "../runtime/threads.js";

/** Work that is done by then shows no bar. */
const QUIET_MS = 400;

/** Runs `work` with a progress bar, where standard error is a terminal. */
export async function withProgress<Result>(work: (onProgress: Progress) => Promise<Result>): Promise<Result> {
  if (!process.stderr.isTTY) return work(() => undefined);
  const { SingleBar } = (await import("cli-progress")).default;
  const startMs = performance.now();
  let bar: SingleBar | undefined;
  try {
    return await work((stage, done, total) => {
      if (performance.now() - startMs < QUIET_MS) return;
      if (!bar) {
        bar = new SingleBar({
          format: "{bar} {percentage}% {stage}",
          barsize: 30,
          clearOnComplete: true,
          linewrap: null,
        });
        bar.start(total, done, { stage });
      }
      bar.setTotal(total);
      bar.update(done, { stage });
    });
  } finally {
    bar?.stop();
  }
}

/** Runs `work` on threads and with a progress bar. */
export function withExecution<Result>(
  workers: number | undefined,
  work: (execution: Execution) => Promise<Result>,
): Promise<Result> {
  return withProgress((onProgress) => withThreads(workers, (executor) => work({ executor, onProgress })));
}
