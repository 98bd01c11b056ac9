import { readdirSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { eventsOf, traceOf } from "../support/traces.js";

const FOLDER = "test/fixtures/reference/ns3";
const cases = readdirSync(FOLDER).map((name) => ({
  name,
  ...JSON.parse(readFileSync(`${FOLDER}/${name}/expected.json`, "utf8")),
}));

function readTrace(name) {
  const samples = new Map();
  for (const line of readFileSync(`${FOLDER}/${name}/trace.csv`, "utf8").trim().split("\n").slice(1)) {
    const [time, cell, level, serving] = line.trim().split(",");
    if (!samples.has(time)) samples.set(time, { timeS: Number(time), levels: [] });
    samples.get(time).levels.push([cell, Number(level)]);
    if (serving === "1") samples.get(time).serving = cell;
  }
  return traceOf([...samples.values()]);
}

it("covers all 92 of ns-3's handovers", () => {
  expect(cases.flatMap(({ handovers }) => handovers)).toHaveLength(92);
});

it.each(cases)("A3 makes ns-3's handovers in $name, and no others", ({ name, policy, handovers }) => {
  const events = eventsOf(readTrace(name), policy);
  expect(events.map(({ from, to }) => [from, to])).toEqual(handovers.map(({ from, to }) => [from, to]));
  for (const [index, { timeS }] of events.entries())
    expect(Math.abs(timeS - handovers[index].timeS)).toBeLessThan(1e-3);
});
