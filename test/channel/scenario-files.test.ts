import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { BUILT_IN_SCENARIOS, builtInInput, toScenario } from "../../src/channel/built-in.js";
import { formatScenario } from "../../src/channel/format.js";
import { scenarioJsonSchema } from "../../src/channel/json-schema.js";
import { parseScenario } from "../../src/channel/scenario.js";

const yaml = formatScenario(builtInInput("two-cell"));
const expected = toScenario("two-cell");

it.each(BUILT_IN_SCENARIOS)("reads $name back as it prints it", (scenario) => {
  expect(parseScenario(formatScenario(scenario))).toEqual(toScenario(scenario.name));
});

it.each([
  ["tab-indented JSON", JSON.stringify(builtInInput("two-cell"), undefined, "\t")],
  ["old Mac line ends and a byte-order mark", `\uFEFF${yaml.replaceAll("\n", "\r")}`],
  [
    "text pasted from a web page",
    `\`\`\`yaml\n${yaml.replaceAll(": ", ":\u00a0").replace(/^ {2}/gm, "\u00a0\u00a0")}\`\`\`\n`,
  ],
  ["keys in another letter case", yaml.replace("speedMps", "SPEEDMPS").replace("cells:", "Cells:")],
  ["a decimal comma and a typographic minus", yaml.replace("0.48", "0,48").replace("-106", "−106")],
])("reads %s", (_, text) => {
  expect(parseScenario(text)).toEqual(expected);
});

it.each([
  ["speedMps", "speedMsp", /line 13, column 3: unknown key "speedMsp" in route\. Did you mean "speedMps"/],
  ["speedMps: 13", "speedMps: -13", /line 13, column 13: route\.speedMps is -13, but must be above 0/],
  [
    "shadowingDb: 8",
    "shadowingDb: .nan",
    /line 18, column 16: channel\.shadowingDb is NaN, but must be a finite number/,
  ],
  ["decorrelationM: 20", "decorrelationM: 1,200", /decorrelationM is "1,200"/],
  ["  shadowingDb: 8\n", "", /channel\.shadowingDb is missing/],
  ["sampleIntervalS: 0.48\n", "", /sampleIntervalS is missing\. Add it: time between/],
  ["id: bs1", "id: bs0", /line 7, column 9: two cells are named "bs0"/],
  ["[1250, 0]", "[750, 0]", /the route has no length/],
  ["speedMps: 13", "speedMps: 1e-9", /samples, and the limit with 2 cells in reach is 1000000/],
  ["delaySamples: 0", "corners: [{ cell: x, atM: 1, dropDb: 2 }]", /no cell is named "x"/],
  ["shadowingDb: 8", "shadowingDb: 8\n  frequencyGhz: 3", /frequencyGhz would have no effect/],
  ["delaySamples: 0", "delaySamples: 0\ndelaySamples: 1", /line 22, column 1: this is not valid YAML or JSON/],
  ["version: 1", "// mine\nversion: 1", /line 1, column 1: comments start with #/],
  ["version: 1", "version: 2", /version is 2, but this release reads version 1/],
])("refuses %j written as %j", (good, bad, message) => {
  expect(() => parseScenario(yaml.replace(good, bad))).toThrow(message);
});

it("publishes the present JSON Schema (hysteron scenario --schema --out schema/scenario.schema.json)", () => {
  expect(readFileSync("schema/scenario.schema.json", "utf8")).toBe(scenarioJsonSchema());
});

it("opens a stored version 1 scenario that uses every key", () => {
  const text = readFileSync("test/fixtures/stored/scenario-v1.json", "utf8");
  expect(parseScenario(text)).toMatchObject(JSON.parse(text));
});
