import { expect, test } from "vitest";
import { fastNormalCdf, fastNormalQuantile, normalCdf, normalInterval, normalQuantile } from "../../src/math/normal.js";

test.each([
  [0, 0.5],
  [-1, 0.15865525393145707],
  [-5, 2.866515718791939e-7],
  [-10, 7.619853024160527e-24],
  [-30, 4.906713927148187e-198],
])("the distribution function and its inverse keep their digits at %d", (x, probability) => {
  expect(normalCdf(x) / probability).toBeCloseTo(1, 11);
  expect(normalQuantile(probability)).toBeCloseTo(x, 11);
});

test("an interval far in the upper tail does not cancel", () => {
  expect(normalInterval(10, Infinity) / 7.619853024160527e-24).toBeCloseTo(1, 11);
  expect(normalInterval(1, 1)).toBe(0);
});

test("the tables are as close as they say", () => {
  let cdfError = 0;
  let quantileError = 0;
  for (let x = -12; x < 12; x += 0.00137) {
    const probability = normalCdf(x);
    cdfError = Math.max(cdfError, Math.abs(fastNormalCdf(x) - probability));
    if (x < 5) quantileError = Math.max(quantileError, Math.abs(fastNormalQuantile(probability) - x));
  }
  expect(cdfError).toBeLessThan(2e-9);
  expect(quantileError).toBeLessThan(1e-7);
  expect([fastNormalCdf(-Infinity), fastNormalCdf(Infinity)]).toEqual([0, 1]);
  expect([fastNormalQuantile(0), fastNormalQuantile(1)]).toEqual([-Infinity, Infinity]);
});
