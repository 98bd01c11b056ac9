import { expect, it } from "vitest";
import { builtInInput } from "../../src/channel/built-in.js";
import { looksLikeScenario } from "../../src/channel/recognise.js";
import { readLog } from "../../src/logs/read.js";

const moments = [0, 1, 2].map((time) => ({ time, pci: 1, rsrp: -80, n1_pci: 2, n1_rsrp: -90 }));

it.each([
  ["lines", moments.map((moment) => JSON.stringify(moment)).join("\n")],
  ["an array on one line", JSON.stringify(moments)],
  ["an indented array", JSON.stringify(moments, undefined, 2)],
  ["indented objects", moments.map((moment) => JSON.stringify(moment, undefined, 2)).join("\n")],
])("takes a .json file of %s for the log that it is", async (_, text) => {
  expect(looksLikeScenario("drive.json", text)).toBe(false);
  const { traces } = await readLog({ name: "drive.json", bytes: new TextEncoder().encode(text) });
  expect(traces[0].timeS).toHaveLength(3);
});

it.each([JSON.stringify(builtInInput("two-cell")), '{ "cells": [{ "id": "a" }, { "id": "b" }] }'])(
  "takes a single object for a scenario, also a faulty one: %#",
  (text) => expect(looksLikeScenario("route.json", text)).toBe(true),
);
