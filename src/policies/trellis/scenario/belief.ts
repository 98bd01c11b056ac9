import type { SampledRoute } from "../../../channel/route.js";
import { fastNormalCdf } from "../../../math/normal.js";

/** Values that replace the scenario's in every cell. */
export interface AssumedChannel {
  shadowingDb?: number;
  decorrelationM?: number;
  noiseDb?: number;
}

/** One cell's shadowing, as a Kalman filter in its steady state sees it. */
export interface CellBelief {
  /** From one sample to the next. */
  readonly correlation: number;
  readonly varianceDb2: number;
  /** The standard deviation of the filter's estimate, which is itself Gauss-Markov with the same correlation. */
  readonly estimateSpreadDb: number;
  /** By samples ahead of the decision's first: what is left of the estimate, and 1 / the deviation about that. */
  readonly memory: Float64Array;
  readonly perSpreadDb: Float64Array;
  /** The same for the estimate itself at the last stage: what is left of today's, and the deviation about that. */
  readonly lastMemory: number;
  readonly lastSpreadDb: number;
}

/** What is known of a route before the drive: mean levels, and the law of the shadowing about them. */
export class RouteBelief {
  readonly cells: readonly CellBelief[];
  readonly sampleCount: number;
  readonly width: number;
  readonly slotCell: Int32Array;
  readonly meanDbm: Float64Array;
  readonly noiseDb: number;
  readonly cellCorrelation: number;
  readonly thresholdDbm: number;
  readonly delaySamples: number;

  constructor(
    route: SampledRoute,
    scoring: { thresholdDbm: number; delaySamples: number },
    assumed: AssumedChannel = {},
    stages = 1,
  ) {
    this.sampleCount = route.layout.sampleCount;
    this.width = route.layout.width;
    this.slotCell = route.layout.slotCell;
    this.meanDbm = route.meanDbm;
    this.noiseDb = assumed.noiseDb ?? route.scenario.channel.noiseDb;
    this.cellCorrelation = route.scenario.channel.cellCorrelation;
    this.thresholdDbm = scoring.thresholdDbm;
    this.delaySamples = scoring.delaySamples;
    this.cells = route.links.map((link) => {
      const correlation = Math.exp(-route.stepM / (assumed.decorrelationM ?? link.decorrelationM));
      const varianceDb2 = (assumed.shadowingDb ?? link.shadowingDb) ** 2;
      const estimateVarianceDb2 = Math.max(0, varianceDb2 - steadyErrorDb2(varianceDb2, correlation, this.noiseDb));
      const memory = Float64Array.from({ length: stages }, (_, stage) => correlation ** (this.delaySamples + stage));
      const perSpreadDb = memory.map((left) => 1 / Math.sqrt(varianceDb2 - left * left * estimateVarianceDb2));
      const estimateSpreadDb = Math.sqrt(estimateVarianceDb2);
      const lastMemory = correlation ** (stages - 1);
      const lastSpreadDb = estimateSpreadDb * Math.sqrt(1 - lastMemory * lastMemory);
      return { correlation, varianceDb2, estimateSpreadDb, memory, perSpreadDb, lastMemory, lastSpreadDb };
    });
  }

  /**
   * Pr[outage `delaySamples + stage` samples on], given the estimated shadowing now. `at` is `sample * width + slot`.
   * Nothing is scored beyond the route's end, and a cell that has gone out of reach is an outage.
   */
  outage(at: number, stage: number, shadowingDb: number): number {
    const ahead = at + (this.delaySamples + stage) * this.width;
    if (ahead >= this.slotCell.length) return 0;
    if (this.slotCell[ahead] !== this.slotCell[at]) return 1;
    const { memory, perSpreadDb } = this.cells[this.slotCell[at]];
    const shortfallDb = this.thresholdDbm - this.meanDbm[ahead] - memory[stage] * shadowingDb;
    if (perSpreadDb[stage] === Number.POSITIVE_INFINITY) return shortfallDb >= 0 ? 1 : 0;
    return fastNormalCdf(shortfallDb * perSpreadDb[stage]);
  }

  /** Pr[outage at a sample] on the cell that holds a slot at the route's start, with nothing measured. */
  outageUnseen(sample: number, slot: number): number {
    const at = sample * this.width + slot;
    if (this.slotCell[at] !== this.slotCell[slot]) return 1;
    const shortfallDb = this.thresholdDbm - this.meanDbm[at];
    const { varianceDb2 } = this.cells[this.slotCell[at]];
    return varianceDb2 > 0 ? fastNormalCdf(shortfallDb / Math.sqrt(varianceDb2)) : +(shortfallDb >= 0);
  }

  /** The estimate at which stage 0's outage has probability one half; not finite where there is none. */
  evenShadowingDb(at: number): number {
    const ahead = at + this.delaySamples * this.width;
    if (ahead >= this.slotCell.length) return Number.NaN;
    return (this.thresholdDbm - this.meanDbm[ahead]) / this.cells[this.slotCell[at]].memory[0];
  }
}

/** The filter's error variance P: the positive root of P = R M / (R + M), with M = rho^2 P + sigma^2 (1 - rho^2). */
function steadyErrorDb2(varianceDb2: number, correlation: number, noiseDb: number): number {
  const noiseDb2 = noiseDb ** 2;
  const product = noiseDb2 * varianceDb2 * (1 - correlation ** 2);
  if (product === 0) return 0;
  const linear = (1 - correlation ** 2) * (varianceDb2 + noiseDb2);
  return (2 * product) / (linear + Math.sqrt(linear * linear + 4 * correlation ** 2 * product));
}

/** The route as one sees it who knows the shadowing that is fixed to the ground. No predictor may. */
export function withKnownGround(route: SampledRoute): SampledRoute {
  const { groundDb, meanDbm, links, scenario } = route;
  if (!groundDb) return route;
  const rest = Math.sqrt(1 - scenario.channel.groundShare);
  return {
    ...route,
    meanDbm: meanDbm.map((levelDbm, at) => levelDbm + groundDb[at]),
    links: links.map((link) => ({ ...link, shadowingDb: rest * link.shadowingDb })),
  };
}
