/**
 * Work that can be split over threads. `shared`, inputs and outputs are plain data or typed arrays. A thread finds the
 * task as the export `name` of the module at `moduleUrl`, which is that module's `import.meta.url`.
 */
export interface Task<Shared, Input, Output> {
  moduleUrl: string;
  name: string;
  /** Runs once on each thread. */
  prepare(shared: Shared): (input: Input) => Output;
}

export interface Executor {
  /** Hands over the outputs in the order of the inputs, so that a result does not depend on the threads. */
  run<Shared, Input, Output>(
    task: Task<Shared, Input, Output>,
    shared: Shared,
    inputs: Iterable<Input>,
    take: (output: Output) => void,
  ): Promise<void>;
}

/** Reports that `done` of `total` parts of a stage are finished. */
export type Progress = (stage: string, done: number, total: number) => void;

/** How long work is carried out. Neither changes its result. */
export interface Execution {
  executor?: Executor;
  onProgress?: Progress;
}

export const inlineExecutor: Executor = {
  async run(task, shared, inputs, take) {
    const work = task.prepare(shared);
    for (const input of inputs) take(work(input));
  },
};
