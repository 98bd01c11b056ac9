import { expect, it } from "vitest";
import { compare } from "../../src/index.js";
import { loadLogs, loadPolicy } from "../../src/node.js";

it("says when an offset names a cell that the scenario lacks", async () => {
  const policies = ["a3:cellOffsetsDb.bs1=3", "a3:cellOffsetsDb.bs2=3"];
  const { results } = await compare("two-cell", { policies, runs: 2 });
  expect(results.map(({ note }) => note)).toEqual([undefined, expect.stringMatching(/no effect: bs2$/)]);
});

it("says so on logs too, and when a model was learned at another interval", async () => {
  const learned = await loadPolicy("test/fixtures/stored/learned-trellis-v1.json");
  const policies = ["a3:cellOffsetsDb.mill=3", "a3:cellOffsetsDb.mil=3", learned];
  const { results } = await compare(await loadLogs(["examples/synthetic-drive.csv"]), { policies });
  expect(results.map(({ note }) => note)).toEqual([
    undefined,
    expect.stringMatching(/no effect: mil$/),
    "learned on samples 0.2 s apart, and these are 1 s apart",
  ]);
});
