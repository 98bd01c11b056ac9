import { RandomStream } from "../../src/math/random.js";

/** Samples for `traceOf`: whole-decibel levels, cells that come and go, uneven times and now and then a gap. */
export function randomSamples(seed, count = 60, cells = 4) {
  const random = new RandomStream(seed);
  const levelsDbm = Array.from({ length: cells }, () => -95 + 6 * random.normal());
  const listed = levelsDbm.map(() => true);
  let timeS = 0;
  return Array.from({ length: count }, (_, sample) => {
    timeS += random.uniform() < 0.02 ? 100 : [0.2, 0.5, 1][random.integer(3)];
    for (let cell = 0; cell < cells; cell++) {
      levelsDbm[cell] += -0.2 * (levelsDbm[cell] + 96) + 4 * random.normal();
      if (sample > 0 && random.uniform() < (listed[cell] ? 0.06 : 0.3)) listed[cell] = !listed[cell];
    }
    const levels = levelsDbm.map((level, cell) => [`c${cell}`, Math.round(level)]).filter((_, cell) => listed[cell]);
    return { timeS, levels, serving: sample === 0 ? "c0" : undefined };
  });
}
