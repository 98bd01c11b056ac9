import { expect, it } from "vitest";
import { normalCdf } from "../../src/math/normal.js";
import { RandomStream } from "../../src/math/random.js";
import { mean, quantile, student95, totalInterval, variance } from "../../src/math/statistics.js";

it("draws normals whose histogram, tails included, passes a chi-square test", () => {
  const draws = new Float64Array(4_000_000);
  new RandomStream(3).fillNormal(draws);
  const edges = [-Infinity, ...Array.from({ length: 85 }, (_, index) => (index - 42) / 10), Infinity];
  const counts = new Float64Array(edges.length - 1);
  for (const draw of draws) counts[Math.min(85, Math.max(0, Math.floor(draw * 10) + 43))]++;
  const chiSquare = counts.reduce((total, count, bin) => {
    const expected = draws.length * (normalCdf(edges[bin + 1]) - normalCdf(edges[bin]));
    return total + (count - expected) ** 2 / expected;
  }, 0);
  // The 99.9% point for 85 degrees of freedom.
  expect(chiSquare).toBeLessThan(131);
});

it("gives unrelated streams to neighbouring seeds, runs and purposes", () => {
  const count = 20_000;
  const firstDraws = (make) => Float64Array.from({ length: count }, (_, index) => make(index).normal());
  const base = firstDraws((run) => new RandomStream(1, run));
  expect(Math.abs(mean(base))).toBeLessThan(4 / Math.sqrt(count));
  expect(variance(base)).toBeCloseTo(1, 1);
  const neighbours = [
    (run) => new RandomStream(2, run),
    (run) => new RandomStream(1, run + 1),
    (run) => new RandomStream(1, run, 1),
  ];
  for (const other of neighbours.map(firstDraws)) {
    expect(Math.abs(mean(base.map((draw, index) => draw * other[index])))).toBeLessThan(4 / Math.sqrt(count));
  }
});

it("matches the tables of Student's t", () => {
  const table = { 1: 12.706, 2: 4.303, 3: 3.182, 5: 2.571, 19: 2.093, 1000: 1.962 };
  for (const [degrees, point] of Object.entries(table)) expect(student95(Number(degrees))).toBeCloseTo(point, 2);
});

it("gives a total's interval and a quantile as worked out by hand", () => {
  // Mean 3, variance 2.5: the total's standard error is 5 sqrt(2.5 / 5).
  const { mean: total, high } = totalInterval([1, 2, 3, 4, 5]);
  expect(total).toBe(15);
  expect(high - total).toBeCloseTo(2.776 * 5 * Math.sqrt(0.5), 2);
  expect(quantile([40, 10, 30, 20], 0.1)).toBeCloseTo(13, 12);
});
