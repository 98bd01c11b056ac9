import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { formatPolicyFile, parsePolicyFile } from "../../src/policies/policy-file.js";
import { parsePolicy } from "../../src/policies/spec.js";
import { eventsOf, traceOf } from "../support/traces.js";

it("fills in defaults, and takes any letter case and spaces", () => {
  expect(parsePolicy("Fixed: MARGINDB = 3.5, estimator=LS").parameters).toMatchObject({
    marginDb: 3.5,
    estimator: "ls",
    window: 4,
  });
});

it("reads cell offsets, also for ids with dots and colons", () => {
  expect(parsePolicy("a3:cellOffsetsDb.1.5:7=3,cellOffsetsDb.b=-2").parameters.cellOffsetsDb).toEqual({
    "1.5:7": 3,
    b: -2,
  });
});

it.each([
  ["trelis", /unknown policy "trelis"\. Did you mean "trellis"/],
  ["a3:hysteresis=2", /unknown key "hysteresis"\. Did you mean "hysteresisDb"/],
  ["fixed:marginDb=-1", /marginDb is -1, but must be at least 0/],
  ["fixed:marginDb=NaN", /marginDb is "NaN", but must be a finite number/],
  ["fixed:marginDb=", /marginDb is "", but must be a finite number/],
  ["fixed:window=2.5", /must be a whole number/],
  ["fixed:marginDb=2,5", /"5" is not key=value/],
  ["fixed:window=2,window=3", /window is given twice/],
  ["fixed:estimator=mean", /Known: avg, ls, els, gels, l3/],
  ["logged:x=1", /unknown key "x"/],
])("refuses %s", (text, message) => {
  expect(() => parsePolicy(text)).toThrow(message);
});

it("reads back the policy file that it writes", () => {
  const policy = {
    ...parsePolicy("a3:gateDbm=-100,cellOffsetsDb.[ 1  2 ]=3"),
    tunedFor: { weight: 0.3 },
    tunedOn: ["1-a"],
  };
  expect(parsePolicyFile(formatPolicyFile(policy, "a note"), policy.label)).toEqual(policy);
});

it("points at the fault in a policy file, and refuses a later version", () => {
  const text = "version: 1\nfamily: a3\nparameters:\n  tttMs: -5\n";
  expect(() => parsePolicyFile(text, "p.yaml")).toThrow(
    "p.yaml, line 4, column 10: tttMs is -5, but must be at least 0.",
  );
  expect(() => parsePolicyFile("version: 2\nfamily: a3\nnew: 1\n")).toThrow(/version is 2.*Upgrade/);
});

it("opens a stored version 1 policy file", () => {
  const policy = parsePolicyFile(readFileSync("test/fixtures/stored/policy-fixed-v1.yaml", "utf8"));
  expect(policy).toMatchObject({
    family: "fixed",
    parameters: { estimator: "gels", window: 8, marginDb: 3 },
    tunedFor: { weight: 0.4 },
  });
});

it("follows a schedule's margin at each sample", () => {
  const trace = traceOf(Array.from({ length: 4 }, () => ({ serving: "a", levels: { a: -90, b: -85 } })));
  const schedule = { label: "plan", family: "schedule", parameters: { marginsDb: [9, 5, 4, 9] } };
  expect(eventsOf(trace, schedule)).toEqual([{ timeS: 2, from: "a", to: "b", reason: "margin-exceeded", marginDb: 4 }]);
});

it("restarts GELS when a margin above the maximum is asked for", () => {
  const trace = traceOf([-100, -86, -86].map((b) => ({ serving: "a", levels: { a: -90, b } })));
  const eventsAfter = (marginDb) =>
    eventsOf(trace, {
      label: "plan",
      family: "schedule",
      parameters: { estimator: "gels", marginsDb: [2, marginDb, 5] },
    });
  // The line through all three levels reads -83.7 dBm; after a restart the estimate is -86 dBm.
  expect(eventsAfter(20)).toHaveLength(1);
  expect(eventsAfter(21)).toEqual([]);
});
