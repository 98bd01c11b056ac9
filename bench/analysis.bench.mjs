// The exact analysis and the box probabilities against SciPy, on one thread, and how long plans take.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { builtInInput } from "../dist/channel/built-in.js";
import { normalBoxProbability } from "../dist/math/normal-box/probability.js";
import { analyze } from "../dist/studies/analyze/analyze.js";
import { plan } from "../dist/studies/plan/plan.js";

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const reference = (name) => pathOf(`../test/fixtures/reference/${name}.json`);
const readReference = (name) => JSON.parse(readFileSync(reference(name), "utf8"));
const BOXES = readReference("normal-boxes").map((box) => ({ ...box, covariance: box.cov }));
const TOLERANCE = 1e-4;
const ONE_THREAD = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };

function python(args, input) {
  const { status, stdout } = spawnSync("python3", ["-B", ...args], { encoding: "utf8", env: ONE_THREAD, input });
  return status === 0 ? stdout : undefined;
}

/** Mean processor seconds of a call. */
async function secondsOf(work, repeats = 1) {
  const start = process.cpuUsage();
  for (let seed = 1; seed <= repeats; seed++) await work(seed);
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6 / repeats;
}

const atLeast = (name, value, unit, target) => ({ name, value, unit, target: `>= ${target}`, met: value >= target });
const atMost = (name, value, unit, target) => ({ name, value, unit, target: `<= ${target}`, met: value <= target });

/** The reference has these in 4 and 20 dimensions. The one in 8 is made in the same way, from the largest. */
function movingAverageBox(kind, size) {
  const [stored, large] = [size, 20].map((count) => BOXES.find(({ name }) => name === `ma10_r0.9_d${count}_${kind}`));
  if (stored) return stored;
  return {
    name: `ma10_r0.9_d${size}_${kind}`,
    mean: Array.from({ length: size }, (_, at) => 4 - (4 * at) / (size - 1)),
    covariance: large.covariance.slice(-size).map((row) => row.slice(-size)),
    lower: large.lower.slice(-size),
    upper: large.upper.slice(-size),
  };
}

async function againstScipy() {
  if (python(["-c", "import scipy"]) === undefined)
    return [{ name: "Against SciPy", value: "skipped: python3 has no SciPy" }];
  const rows = [];
  for (const size of [4, 8, 20]) {
    for (const box of ["stay", "first"].map((kind) => movingAverageBox(kind, size))) {
      const repeats = size === 4 ? 300 : size === 8 ? 60 : 8;
      const call = (seed) => normalBoxProbability({ ...box, tolerance: TOLERANCE, seed });
      await secondsOf(call, repeats);
      const ours = await secondsOf(call, repeats);
      const [theirs] = JSON.parse(
        python([pathOf("peers/scipy_boxes.py"), `${TOLERANCE}`, `${repeats}`], JSON.stringify([box])),
      );
      rows.push(
        atLeast(
          `${box.name}: faster than SciPy's ${(1000 * theirs.seconds).toPrecision(3)} ms`,
          theirs.seconds / ours,
          "times",
          2,
        ),
      );
    }
  }
  const ours = await secondsOf((seed) => analyze("two-cell", { policy: "fixed:window=4,marginDb=2", seed }), 8);
  const theirs = JSON.parse(python([pathOf("peers/scipy_analyze.py"), reference("routes/two-cell"), "avg", "4", "2"]));
  return [
    ...rows,
    atLeast(
      `analyze two-cell, AVG 4, 2 dB: faster than SciPy's ${theirs.seconds.toFixed(1)} s`,
      theirs.seconds / ours,
      "times",
      30,
    ),
  ];
}

async function accuracy() {
  const misses = BOXES.map(
    (box) => Math.abs(normalBoxProbability({ ...box, tolerance: TOLERANCE }).probability - box.p) - box.err,
  );
  const rows = [atMost("Largest error in the reference boxes", Math.max(...misses), "", TOLERANCE)];
  const quick = BOXES.filter(({ mean }) => mean.length > 3 && mean.length <= 8);
  const covered = quick.flatMap((box) =>
    Array.from({ length: 200 }, (_, seed) => {
      const { probability, error } = normalBoxProbability({ ...box, tolerance: TOLERANCE, seed });
      return Math.abs(probability - box.p) <= error + box.err;
    }),
  );
  rows.push(
    atLeast(
      `Stated errors that hold, of ${covered.length} in 4 to 8 dimensions`,
      (100 * covered.filter(Boolean).length) / covered.length,
      "%",
      99,
    ),
  );
  for (const { scenario, estimator, window, marginDb, handover, outage } of readReference("routes/fixed-margin")) {
    if (scenario === "eight-cell") continue;
    const policy = `fixed:estimator=${estimator},window=${window},marginDb=${marginDb}`;
    let samples;
    const seconds = await secondsOf(
      async () => ({ samples } = await analyze(readReference(`routes/${scenario}`), { policy })),
    );
    const gap = Math.max(
      ...samples.flatMap((row, at) => [Math.abs(row.handover - handover[at]), Math.abs(row.outage - outage[at])]),
    );
    rows.push(
      atMost(
        `Largest gap to NumPy: ${scenario}, ${estimator} ${window}, ${marginDb} dB (${seconds.toFixed(2)} s)`,
        gap,
        "",
        1e-3,
      ),
    );
  }
  return rows;
}

/** To and fro across the border, so that a longer route is no easier. */
async function growth() {
  const base = builtInInput("two-cell");
  const secondsPerCrossing = async (crossings) => {
    const waypointsM = Array.from({ length: crossings + 1 }, (_, at) => base.route.waypointsM[at % 2]);
    return (
      (await secondsOf((seed) => analyze({ ...base, route: { ...base.route, waypointsM } }, { seed }), 2)) / crossings
    );
  };
  return atMost(
    "Time a sample, on 32 crossings against 4",
    (await secondsPerCrossing(32)) / (await secondsPerCrossing(4)),
    "times",
    1.5,
  );
}

export default async function run() {
  const rows = [...(await accuracy()), ...(await againstScipy()), await growth()];
  for (const options of [
    { maxOutage: 0.07 },
    { maxHandover: 0.05 },
    { weight: 0.6 },
    { maxOutage: 0.07, method: "b1" },
  ]) {
    rows.push(
      atMost(`plan two-cell ${JSON.stringify(options)}`, await secondsOf(() => plan("two-cell", options)), "s", 10),
    );
  }
  return rows;
}
