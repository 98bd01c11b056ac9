import type { SampledRoute } from "../channel/route.js";
import { filterWeights } from "../estimators/weights.js";
import { TIE_DB } from "../policies/policy.js";

export interface PairSettings {
  estimator: "avg" | "ls";
  window: number;
  thresholdDbm: number;
  delaySamples: number;
}

type ByCell<Value> = readonly [Value, Value];

/**
 * Two cells under a linear estimator. Then y(n) = l0(n) - l1(n) and the levels are jointly Gaussian, and this holds
 * all that fixes their distribution. Shadowing that is fixed to the ground is the same on every drive, so it is a part
 * of the mean.
 */
export interface Pair {
  readonly sampleCount: number;
  readonly window: number;
  readonly delaySamples: number;
  readonly startCell: number;
  /** The mean of y(n). */
  readonly differenceDb: Float64Array;
  /** The mean level above the outage threshold. */
  readonly headroomDb: ByCell<Float64Array>;
  /** At `n * window + q`: the coefficient of the cell's level at n in y(n + q). It is G for cell 0 and -G for cell 1. */
  readonly feed: ByCell<Float64Array>;
  /** Of the shadowing that differs between drives. */
  readonly deviationDb: ByCell<number>;
  readonly correlation: ByCell<number>;
  readonly cellCorrelation: number;
  readonly noiseDb: number;
}

/** The memory of a window costs its square at each step, over a few windows' worth of steps for each sample. */
export function isTractable(sampleCount: number, window: number): boolean {
  return sampleCount * Math.min(window, sampleCount) ** 3 <= 2.5e9;
}

export function createPair(route: SampledRoute, settings: PairSettings): Pair {
  const { layout, links, meanDbm, groundDb } = route;
  const { sampleCount } = layout;
  const { groundShare, cellCorrelation, noiseDb } = route.scenario.channel;
  const window = Math.min(settings.window, sampleCount);
  const byCell = <Value>(make: (cell: number) => Value): ByCell<Value> => [make(0), make(1)];
  const along = (value: (at: number) => number): ByCell<Float64Array> =>
    byCell((cell) => Float64Array.from({ length: sampleCount }, (_, sample) => value(2 * sample + cell)));
  const levelDbm = along((at) => meanDbm[at] + (groundDb?.[at] ?? 0));
  const distanceM = along((at) => layout.place?.distanceM?.[at] ?? 1);

  const differenceDb = new Float64Array(sampleCount);
  const feed = byCell((cell) => {
    const table = new Float64Array(sampleCount * window);
    for (let sample = 0; sample < sampleCount; sample++) {
      const first = Math.max(0, sample + 1 - window);
      const weights = filterWeights(settings.estimator, distanceM[cell].subarray(first, sample + 1));
      for (let from = first; from <= sample; from++) {
        const weight = (cell === 0 ? 1 : -1) * weights[from - first];
        table[from * window + sample - from] = weight;
        differenceDb[sample] += weight * levelDbm[cell][from];
      }
    }
    return table;
  });
  return {
    sampleCount,
    window,
    delaySamples: settings.delaySamples,
    startCell: layout.startCell,
    differenceDb,
    // A level that is exactly at the threshold is an outage.
    headroomDb: byCell((cell) => levelDbm[cell].map((level) => level - settings.thresholdDbm - TIE_DB / 1000)),
    feed,
    deviationDb: byCell((cell) => links[cell].shadowingDb * Math.sqrt(1 - groundShare)),
    correlation: byCell((cell) => links[cell].correlation),
    cellCorrelation,
    noiseDb,
  };
}

/** 1 / deviation. For none at all it is so large that a normal distribution function becomes a step. */
export function precisionOf(deviation: number): number {
  return deviation > 0 ? 1 / deviation : 1e200;
}
