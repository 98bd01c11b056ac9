import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { built } from "../analysis/built.js";

const { InputError } = built("input/error.js");
const { normalDensity, normalInterval } = built("math/normal.js");
const { normalBoxProbability } = built("math/normal-box/probability.js");
const { RandomStream } = built("math/random.js");

const CASES = JSON.parse(readFileSync("test/fixtures/reference/normal-boxes.json", "utf8")).map((box) => ({
  ...box,
  covariance: box.cov,
}));
const named = (name) => CASES.find((box) => box.name === name);

it.each(CASES)("matches the reference: $name", (box) => {
  // The slowest boxes stop early here; the benchmark takes them to the tolerance.
  const isSlow = box.mean.length === 40 && box.p > 0.1;
  const { probability, error, converged } = normalBoxProbability({
    ...box,
    tolerance: 1e-4,
    maxPoints: isSlow ? 2e5 : undefined,
  });
  expect(Math.abs(probability - box.p)).toBeLessThanOrEqual(error + box.err);
  expect(converged).toBe(!isSlow);
  expect(error).toBeLessThanOrEqual(isSlow ? 1e-3 : 1e-4);
  expect(Math.abs(probability / box.p - 1)).toBeLessThan(0.02);
});

it.each(["ar1_r0.3_d5_box", "ma10_r0.9_d4_stay", "ma10_r0.9_d4_first", "tail_ar1_r0.9_d8"])(
  "states an error that holds for 99% of seeds: %s",
  (name) => {
    const box = named(name);
    const results = Array.from({ length: 300 }, (_, seed) => normalBoxProbability({ ...box, seed }));
    expect(
      results.filter(({ probability, error }) => Math.abs(probability - box.p) > error + box.err).length,
    ).toBeLessThanOrEqual(3);
    expect(new Set(results.map(({ probability }) => probability)).size).toBeGreaterThan(290);
  },
);

it("agrees with a one-dimensional integral on random one-factor boxes, nearly singular ones too", () => {
  const random = new RandomStream(5);
  let misses = 0;
  for (let trial = 0; trial < 300; trial++) {
    const own = 10 ** (-1.7 * random.uniform());
    const centre = random.normal() * (trial % 4 === 0 ? 3 : 1);
    const rows = Array.from({ length: 2 + random.integer(5) }, () => {
      const loading = (random.uniform() < 0.7 ? 1 : -1) * (0.3 + random.uniform());
      const lower = random.uniform() < 0.4 ? -Infinity : loading * centre - 2 * random.uniform();
      const upper = random.uniform() < 0.4 ? Infinity : loading * centre + 2 * random.uniform();
      return { loading, lower, upper, own: own * (0.5 + random.uniform()) };
    });
    let expected = 0;
    for (let x = -14, step = Math.min(0.05, own / 4); x < 14; x += step) {
      const given = rows.map((row) =>
        normalInterval((row.lower - row.loading * x) / row.own, (row.upper - row.loading * x) / row.own),
      );
      expected += given.reduce((product, value) => product * value, step * normalDensity(x));
    }
    const { probability, error } = normalBoxProbability({
      mean: rows.map(() => 0),
      covariance: rows.map((row) =>
        rows.map((other) => row.loading * other.loading + (row === other ? row.own ** 2 : 0)),
      ),
      lower: rows.map(({ lower }) => lower),
      upper: rows.map(({ upper }) => upper),
      seed: trial,
    });
    expect(Math.abs(probability - expected)).toBeLessThan(2e-4);
    misses += Math.abs(probability - expected) > error + 1e-13;
  }
  expect(misses).toBeLessThanOrEqual(3);
});

it("reaches a fine tolerance, and says so when it has not", () => {
  const box = named("ar1_r0.9_d4_entry");
  const fine = normalBoxProbability({ ...box, tolerance: 1e-6 });
  expect(fine.converged).toBe(true);
  expect(Math.abs(fine.probability - box.p)).toBeLessThan(1e-6);
  const short = normalBoxProbability({ ...box, tolerance: 1e-9, maxPoints: 2000 });
  expect(short.converged).toBe(false);
  expect(Math.abs(short.probability - box.p)).toBeLessThan(short.error);
});

describe("degenerate boxes", () => {
  const ones = (size) => Array.from({ length: size }, () => Array(size).fill(1));
  const probabilityOf = (box) => normalBoxProbability(box).probability;

  it("takes copies of one variable, constants, missing limits and no variables", () => {
    const copies = {
      mean: [0, 0, 0, 0, 0],
      covariance: ones(5),
      lower: [-1, 0, null, -3, -Infinity],
      upper: [3, 2, 1, null, Infinity],
    };
    expect(probabilityOf(copies)).toBeCloseTo(0.3413447460685429, 12);
    expect(probabilityOf({ mean: [0, 0], covariance: ones(2), lower: [1, null], upper: [null, 0] })).toBe(0);
    const constant = {
      mean: [0, 2],
      covariance: [
        [4, 0],
        [0, 0],
      ],
    };
    expect(probabilityOf({ ...constant, upper: [0, 2] })).toBe(0.5);
    expect(probabilityOf({ ...constant, lower: [0, 2] })).toBe(0);
    expect(probabilityOf(constant)).toBe(1);
    expect(probabilityOf({ mean: [], covariance: [] })).toBe(1);
  });

  it("takes a singular covariance of higher rank", () => {
    // Four independent variables and their sum, which is positive if they all are.
    const covariance = ones(5).map((row, at) =>
      row.map((_, column) => (at === 4 && column === 4 ? 4 : +(at === column || at === 4 || column === 4))),
    );
    expect(probabilityOf({ mean: [0, 0, 0, 0, 0], covariance, lower: [0, 0, 0, 0, 0] })).toBeCloseTo(1 / 16, 4);
    // Three positive halves of normals and the fourth free: by symmetry, the sum's sign splits with its mirror image.
    const split = [0, null].map((limit) =>
      probabilityOf({
        mean: [0, 0, 0, 0, 0],
        covariance,
        lower: [0, 0, 0, null, limit],
        upper: [null, null, null, null, limit === null ? 0 : null],
      }),
    );
    expect(split[0] + split[1]).toBeCloseTo(1 / 8, 3);
  });

  it("finds a tiny triangle", () => {
    const covariance = [
      [1, 0, 1],
      [0, 1, 1],
      [1, 1, 2],
    ];
    const triangle = probabilityOf({ mean: [0, 0, 0], covariance, lower: [0, 0, null], upper: [null, null, 1e-3] });
    expect(triangle / (0.5e-6 / (2 * Math.PI))).toBeCloseTo(1, 3);
  });

  it("does not depend on the units", () => {
    const box = {
      mean: [0, 0],
      covariance: [
        [1e-20, 0.5],
        [0.5, 1e20],
      ],
      lower: [0, 0],
    };
    expect(probabilityOf(box)).toBeCloseTo(1 / 3, 6);
  });
});

it.each([
  [
    {
      covariance: [
        [1, 2],
        [2, 1],
      ],
    },
    /not positive semidefinite/,
  ],
  [
    {
      covariance: [
        [0, 0.1],
        [0.1, 1],
      ],
    },
    /not positive semidefinite/,
  ],
  [
    {
      covariance: [
        [-1, 0],
        [0, 1],
      ],
    },
    /variance 0 is negative/,
  ],
  [
    {
      mean: [0, 0, 0],
      covariance: [
        [1, 0.9, -0.9],
        [0.9, 1, 0.9],
        [-0.9, 0.9, 1],
      ],
    },
    /not positive semidefinite/,
  ],
  [
    {
      covariance: [
        [1, 0.5],
        [0.4, 1],
      ],
    },
    /not symmetric: \[1\]\[0\] is 0.4/,
  ],
  [{ covariance: [[1, 0]] }, /2 rows/],
  [{ mean: [0, Number.NaN] }, /mean\[1\] is NaN/],
  [{ upper: [0] }, /upper must be a list of 2/],
  [{ lower: [1, 0], upper: [0, 1] }, /lower\[0\] is 1, which is above/],
  [{ tolerance: 0 }, /tolerance is 0/],
])("refuses %j", (fault, message) => {
  const call = () =>
    normalBoxProbability({
      mean: [0, 0],
      covariance: [
        [1, 0],
        [0, 1],
      ],
      ...fault,
    });
  expect(call).toThrow(InputError);
  expect(call).toThrow(message);
});
