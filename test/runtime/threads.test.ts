import { threadId } from "node:worker_threads";
import { expect, it } from "vitest";
import { withThreads } from "../../dist/runtime/threads.js";
import { slowTask } from "../support/slow-task.mjs";

it("shares the inputs among the threads, and hands the outputs over in order", async () => {
  const outputs = [];
  const inputs = Array.from({ length: 12 }, (_, index) => index);
  await withThreads(3, (executor) => executor.run(slowTask, { waitMs: 200 }, inputs, (output) => outputs.push(output)));
  expect(outputs.map(({ doubled }) => doubled)).toEqual(inputs.map((input) => 2 * input));
  expect(new Set(outputs.map((output) => output.threadId)).size).toBeGreaterThan(1);
});

it("raises a thread's refusal as an InputError", async () => {
  const shared = { waitMs: 200, refuseAway: { home: threadId } };
  await expect(
    withThreads(2, (executor) => executor.run(slowTask, shared, [1, 2, 3], () => undefined)),
  ).rejects.toMatchObject({
    name: "InputError",
    message: "refused on a thread",
  });
});
