import { studentFromNormal } from "../math/statistics.js";
import { type Measurement, NO_SLOTS, refreshSlots } from "../trace/measurement.js";
import type { SlidingFit } from "./sliding-fit.js";

const POOLED = 0;
const MEAN_VARIANCE = 1;
const LINE_VARIANCE = 2;
const STRIDE = 3;

const LEAST_POOLED = 4;
const MOST_POOLED = 64;
/** Logs round to whole decibels and repeat stale values, which must not make the next real one look like a corner. */
const LEAST_VARIANCE_DB2 = 1;
/** Squared limits, by the number of errors pooled: Student's t at the level of 3.1 standard deviations. */
const LIMIT_SQUARED = Float64Array.from({ length: MOST_POOLED + 1 }, (_, pooled) =>
  pooled < LEAST_POOLED ? Number.POSITIVE_INFINITY : studentFromNormal(3.1, pooled) ** 2,
);

/**
 * GELS's test of a new level against the prediction from the window before it, scaled by its standard error. A short
 * window's own residuals say too little about that error, so it is pooled over the cell's recent predictions. Of the
 * mean and the line, the one that has predicted better is asked.
 */
export class RestartTest {
  private state = NO_SLOTS;

  refresh(measurement: Measurement): void {
    this.state = refreshSlots(this.state, STRIDE, measurement);
  }

  /** `fit` holds the slot's window before the new point. */
  fails(slot: number, fit: SlidingFit, x: number, levelDbm: number): boolean {
    if (fit.count === 0) return false;
    const { state } = this;
    const base = slot * STRIDE;
    // Variance of a prediction's error, in units of one point's: 1 + 1/n, and for the line + (x - mean)^2 / Sxx.
    const meanFactor = 1 + 1 / fit.count;
    const lineFactor = meanFactor + (fit.spreadX > 0 ? (x - fit.meanX) ** 2 / fit.spreadX : 0);
    const meanSquare = (levelDbm - fit.meanY) ** 2 / meanFactor;
    const lineSquare = (levelDbm - fit.lineAt(x)) ** 2 / lineFactor;
    const meanVariance = Math.max(state[base + MEAN_VARIANCE], LEAST_VARIANCE_DB2);
    const lineVariance = Math.max(state[base + LINE_VARIANCE], LEAST_VARIANCE_DB2);
    const limit = LIMIT_SQUARED[state[base + POOLED] | 0];
    const askLine = fit.count >= 3 && lineVariance * lineFactor < meanVariance * meanFactor;

    // A corner enters the pool only up to the limit, so that it does not blind the test to the next one.
    const pooled = Math.min(state[base + POOLED] + 1, MOST_POOLED);
    state[base + POOLED] = pooled;
    state[base + MEAN_VARIANCE] += (Math.min(meanSquare, limit * meanVariance) - state[base + MEAN_VARIANCE]) / pooled;
    state[base + LINE_VARIANCE] += (Math.min(lineSquare, limit * lineVariance) - state[base + LINE_VARIANCE]) / pooled;
    return askLine ? lineSquare > limit * lineVariance : meanSquare > limit * meanVariance;
  }
}
