import { expect, it } from "vitest";
import { suggest } from "../../src/input/suggest.js";

it("finds the nearest among very many words, and lists only the first", () => {
  const message = suggest("nort", [...Array.from({ length: 150_000 }, (_, index) => `${index}`), "north"]);
  expect(message).toMatch(/^Did you mean "north"\? Known: 0, 1, .*, 79 and 149921 more\.$/);
});
