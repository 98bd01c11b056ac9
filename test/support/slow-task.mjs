import { threadId } from "node:worker_threads";
import { InputError } from "../../dist/input/error.js";

/** Doubles its input after a wait, and refuses on another thread if asked to. */
export const slowTask = {
  moduleUrl: import.meta.url,
  name: "slowTask",
  prepare:
    ({ waitMs, refuseAway }) =>
    (input) => {
      if (refuseAway && threadId !== refuseAway.home) throw new InputError("refused on a thread");
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, waitMs);
      return { doubled: 2 * input, threadId };
    },
};
