import fc from "fast-check";
import { expect, it } from "vitest";
import { sliceTrace } from "../../src/trace/slice.js";
import { pieceTraces } from "../../src/trace/stretches.js";
import { foldBlocks, splitFolds } from "../../src/tuning/folds.js";
import { wanderingTrace } from "../support/tuning.js";

const spans = (pieces) => pieces.map(({ trace, first, end }) => [trace, first, end]);
const samplesOf = (pieces) =>
  pieces.flatMap(({ trace, first, end }) => Array.from({ length: end - first }, (_, at) => [trace, first + at]));

it("cuts one drive into consecutive blocks of time", () => {
  const trace = wanderingTrace(1, 500);
  const { by, folds } = splitFolds([trace]);
  expect(by).toBe("time blocks");
  expect(folds.map(({ heldOut }) => spans(heldOut))).toEqual([0, 100, 200, 300, 400].map((at) => [[0, at, at + 100]]));
  expect(spans(folds[1].training)).toEqual([0, 200, 300, 400].map((at) => [0, at, at + 100]));
  expect(pieceTraces([trace], folds[1].heldOut)[0].timeS[0]).toBe(100);
});

it("keeps drives whole where there are several, though their clocks all start at 0", () => {
  const traces = [300, 50, 120, 80, 200, 90, 60].map((samples, seed) => wanderingTrace(seed, samples));
  const { by, folds } = splitFolds(traces);
  expect([by, folds.length]).toEqual(["drives", 5]);
  const held = spans(folds.flatMap(({ heldOut }) => heldOut)).sort();
  expect(held).toEqual(traces.map(({ timeS }, trace) => [trace, 0, timeS.length]));
});

it("does not tune on a scrap to test on a long drive", () => {
  expect(splitFolds([wanderingTrace(1, 1000), wanderingTrace(2, 30)]).by).toBe("time blocks");
});

it("says why a short log cannot be split, even if it is given twice", () => {
  const trace = wanderingTrace(1, 39);
  expect(splitFolds([trace, { ...trace }])).toMatchObject({ by: undefined, reason: expect.stringMatching(/40.*39/) });
  expect(splitFolds([]).by).toBeUndefined();
});

it("keeps two phones in one car on one side, by their dates", () => {
  const traces = [
    { ...wanderingTrace(1, 300), epochS: 1000 },
    { ...wanderingTrace(2, 300), epochS: 1100.5 },
  ];
  const { by, folds } = splitFolds(traces);
  expect(by).toBe("time blocks");
  const ranges = folds.map(({ heldOut }) => samplesOf(heldOut).map(([trace, sample]) => traces[trace].epochS + sample));
  for (let fold = 1; fold < folds.length; fold++) {
    expect(Math.min(...ranges[fold])).toBeGreaterThan(Math.max(...ranges[fold - 1]));
  }
  expect(splitFolds([traces[0], { ...traces[1], epochS: 1300 }]).by).toBe("drives");
});

it("holds each sample out once, and never parts copies of it, whatever their clocks", () => {
  const sources = [0, 1, 2].map((seed) => wanderingTrace(seed, 400));
  // Cuts on a grid of 20 samples overlap by 20 or not at all.
  const cut = fc.record({
    source: fc.nat(2),
    at: fc.nat(17),
    length: fc.integer({ min: 3, max: 20 }),
    shiftS: fc.nat(1e9),
  });
  fc.assert(
    fc.property(fc.array(cut, { minLength: 1, maxLength: 6 }), (cuts) => {
      const traces = cuts.map(({ source, at, length, shiftS }) => {
        const trace = sliceTrace(sources[source], 20 * at, 20 * (at + length));
        return { ...trace, timeS: trace.timeS.map((timeS) => timeS + shiftS / 10) };
      });
      const momentOf = ([trace, sample]) => `${cuts[trace].source} ${20 * cuts[trace].at + sample}`;
      const { folds } = splitFolds(traces);
      const all = traces.reduce((count, { timeS }) => count + timeS.length, 0);
      expect(new Set(samplesOf(folds.flatMap(({ heldOut }) => heldOut)).map(String)).size).toBe(all);
      for (const { heldOut, training } of folds) {
        const held = new Set(samplesOf(heldOut).map(momentOf));
        expect(samplesOf(training).filter((sample) => held.has(momentOf(sample)))).toEqual([]);
        expect(samplesOf([...heldOut, ...training])).toHaveLength(all);
      }
      const blocks = foldBlocks(traces, folds, 25).map(({ pieces }) => [...new Set(samplesOf(pieces).map(momentOf))]);
      expect(blocks.flat()).toHaveLength(new Set(blocks.flat()).size);
    }),
    { seed: 1, numRuns: 150 },
  );
});
