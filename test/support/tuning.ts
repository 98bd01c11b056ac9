import { RandomStream } from "../../src/math/random.js";
import { traceOf } from "./traces.js";

/**
 * A drive past cells whose levels wander about `meanDbm(cell, sample)`. `memory` is the correlation from one sample
 * to the next. The network follows the strongest cell with `marginDb`, one sample late.
 */
export function wanderingTrace(seed, samples, options = {}) {
  const { cells = 3, memory = 0.8, sigmaDb = 6, marginDb = 0, meanDbm = () => -95, intervalS = 1 } = options;
  const random = new RandomStream(seed);
  const shadowing = Array.from({ length: cells }, () => random.normal());
  let serving = 0;
  const rows = Array.from({ length: samples }, (_, sample) => {
    const levels = shadowing.map((last, cell) => {
      shadowing[cell] = memory * last + Math.sqrt(1 - memory * memory) * random.normal();
      return Math.round(meanDbm(cell, sample) + sigmaDb * shadowing[cell]);
    });
    const row = {
      timeS: sample * intervalS,
      serving: `${serving}`,
      levels: levels.map((dbm, cell) => [`${cell}`, dbm]),
    };
    const strongest = levels.indexOf(Math.max(...levels));
    if (levels[strongest] > levels[serving] + marginDb) serving = strongest;
    return row;
  });
  return traceOf(rows, `drive ${seed}`);
}

export function logOf(traces, name = "test.csv") {
  const readings = { format: "test", columns: [], levelReading: "dBm", timeReading: "s" };
  return {
    name,
    traces,
    ...readings,
    skipped: [],
    warnings: [],
    unnamedLevels: 0,
    synthetic: true,
    globalIds: new Map(),
  };
}
