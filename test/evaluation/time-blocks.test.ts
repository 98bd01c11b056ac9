import fc from "fast-check";
import { expect, it } from "vitest";
import { timeBlocks } from "../../src/evaluation/time-blocks.js";
import { compare } from "../../src/index.js";
import { sliceTrace } from "../../src/trace/slice.js";
import { logOf, wanderingTrace } from "../support/tuning.js";

it.each([
  ["100 s", [wanderingTrace(1, 100)], 3],
  ["50 samples, a minute apart", [wanderingTrace(1, 50, { intervalS: 60 })], 3],
  ["an hour", [wanderingTrace(1, 3600)], 20],
  ["five short drives", [1, 2, 3, 4, 5].map((seed) => wanderingTrace(seed, 20)), 5],
  ["four phones in one car for 100 s", [1, 2, 3, 4].map((seed) => ({ ...wanderingTrace(seed, 100), epochS: 0 })), 3],
])("counts the blocks of %s", (_, traces, count) => {
  expect(timeBlocks(traces)).toHaveLength(count);
});

it("puts each sample into one block, and its copies into the same one", () => {
  const source = wanderingTrace(1, 600);
  // Cuts on a grid of 20 samples overlap by 20 or not at all.
  const cuts = fc.array(fc.tuple(fc.nat(27), fc.integer({ min: 2, max: 30 })), { minLength: 1, maxLength: 5 });
  fc.assert(
    fc.property(cuts, (spans) => {
      const traces = spans.map(([at, length]) => sliceTrace(source, 20 * at, Math.min(600, 20 * (at + length))));
      const blocksAt = new Map();
      const uses = traces.map(({ timeS }) => Array.from(timeS, () => 0));
      for (const [block, pieces] of timeBlocks(traces).entries()) {
        for (const { trace, first, end } of pieces) {
          for (let sample = first; sample < end; sample++) {
            const timeS = traces[trace].timeS[sample];
            blocksAt.set(timeS, new Set(blocksAt.get(timeS)).add(block));
            uses[trace][sample]++;
          }
        }
      }
      expect(new Set(uses.flat())).toEqual(new Set([1]));
      expect(new Set([...blocksAt.values()].map(({ size }) => size))).toEqual(new Set([1]));
    }),
    { seed: 1, numRuns: 50 },
  );
});

it("gives compare no interval from overlapping cuts of a log that is too short for one", async () => {
  const source = wanderingTrace(1, 110);
  const intervalOf = async (traces) => {
    const { results } = await compare(logOf(traces), { policies: ["logged", "a3"] });
    return results[1].versusBaseline;
  };
  expect(await intervalOf([sliceTrace(source, 0, 100), sliceTrace(source, 10, 110)])).toBeUndefined();
  expect(await intervalOf([sliceTrace(source, 0, 100), wanderingTrace(2, 100)])).toBeDefined();
});
