import { type Measurement, NO_SLOTS, NOT_LISTED_DBM, refreshSlots } from "../../../trace/measurement.js";
import type { Residuals } from "./residuals.js";

/** The window's weight of samples, and its centred sums. */
const COUNT = 0;
const MEAN_X = 1;
const MEAN_Y = 2;
const SUM_XX = 3;
const SUM_XY = 4;
const SUM_YY = 5;
const SLOPE = 6;
const LAST_X = 7;
const LAST_DBM = 8;
const TREND_DBM = 9;
const RISE_DB = 10;
/** 1 where x is log10(distance), 0 where it is the sample's number. */
const ON_DISTANCE = 11;
const STRIDE = 12;

/** Path loss holds along a whole street, while a line in time holds only briefly. */
const DISTANCE_FADE = 1 - 1 / 300;
const TIME_FADE = 1 - 1 / 12;
/** Until the distance has varied by about this sum of squares for each dB^2 of shadowing, the slope is the usual one. */
const USUAL_DB_PER_DECADE = -35;
const USUAL_SLOPE_WEIGHT = 0.01;
/** Correlated levels feign a slope in time, so it counts half at this many samples. */
const DOUBTED_SAMPLES = 20;

/**
 * GELS on windows that fade instead of sliding, so that they can be long enough to tell path loss from shadowing and
 * still take a few numbers a cell. A window restarts when a level is too far from what was predicted for it.
 */
export class Trends {
  private state = NO_SLOTS;

  /** Tells `residuals` how each level came out against its prediction. */
  update(measurement: Measurement, residuals: Residuals): void {
    if (measurement.changed) this.state = refreshSlots(this.state, STRIDE, measurement);
    const { state } = this;
    const { slotCount, levelDbm, distanceM, sample } = measurement;
    for (let slot = 0, base = 0; slot < slotCount; slot++, base += STRIDE) {
      const level = levelDbm[slot];
      if (level === NOT_LISTED_DBM) continue;
      const onDistance = distanceM[slot] >= 0 ? 1 : 0;
      const x = onDistance ? Math.LOG10E * Math.log(Math.max(1, distanceM[slot])) : sample;
      const stepX = x - state[base + LAST_X];
      const lastTrendDbm = state[base + TREND_DBM];
      const goesOn =
        state[base + COUNT] > 0 &&
        state[base + ON_DISTANCE] === onDistance &&
        residuals.accept(state[base + LAST_DBM] - lastTrendDbm, level - lastTrendDbm - state[base + SLOPE] * stepX);
      this.add(base, x, level, goesOn ? (onDistance ? DISTANCE_FADE : TIME_FADE) : 0);
      const slope = onDistance ? this.slopeOnDistance(base, residuals.varianceDb2) : this.slopeInTime(base);
      state[base + SLOPE] = slope;
      state[base + TREND_DBM] = state[base + MEAN_Y] + slope * (x - state[base + MEAN_X]);
      state[base + RISE_DB] = goesOn && onDistance ? slope * stepX : 0;
      state[base + LAST_X] = x;
      state[base + LAST_DBM] = level;
      state[base + ON_DISTANCE] = onDistance;
    }
  }

  /** The fit at the present sample, had the last level been `shiftDb` higher. */
  trendDbm(slot: number, shiftDb: number): number {
    return this.state[slot * STRIDE + TREND_DBM] + shiftDb / this.state[slot * STRIDE + COUNT];
  }

  /** How the trend goes on in each sample. A line in time is not carried into the future. */
  riseDb(slot: number): number {
    return this.state[slot * STRIDE + RISE_DB];
  }

  /** West's weighted update, which has no cancellation and forgets its rounding errors. */
  private add(base: number, x: number, y: number, fade: number): void {
    const { state } = this;
    const count = fade * state[base + COUNT] + 1;
    const share = 1 / count;
    const dx = x - state[base + MEAN_X];
    const dy = y - state[base + MEAN_Y];
    state[base + COUNT] = count;
    state[base + MEAN_X] += share * dx;
    state[base + MEAN_Y] += share * dy;
    state[base + SUM_XX] = fade * state[base + SUM_XX] + (1 - share) * dx * dx;
    state[base + SUM_XY] = fade * state[base + SUM_XY] + (1 - share) * dx * dy;
    state[base + SUM_YY] = fade * state[base + SUM_YY] + (1 - share) * dy * dy;
  }

  private slopeOnDistance(base: number, varianceDb2: number): number {
    const usual = USUAL_SLOPE_WEIGHT * varianceDb2;
    return (this.state[base + SUM_XY] + usual * USUAL_DB_PER_DECADE) / (this.state[base + SUM_XX] + usual);
  }

  /** ELS's choice: the line where its residual variance is below the mean's, which is Sxy^2 (n - 1) > Sxx Syy. */
  private slopeInTime(base: number): number {
    const { state } = this;
    const count = state[base + COUNT];
    const covariation = state[base + SUM_XY];
    if (count < 2.5 || covariation ** 2 * (count - 1) <= state[base + SUM_XX] * state[base + SUM_YY]) return 0;
    return (covariation * count) / (state[base + SUM_XX] * (count + DOUBTED_SAMPLES));
  }
}
