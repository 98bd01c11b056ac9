import { type Measurement, NO_SLOTS, NOT_LISTED_DBM, refreshSlots } from "../trace/measurement.js";
import type { Estimator } from "./estimator.js";

const SUM = 0;
/** The sum since the ring last wrapped. At each wrap it replaces the running sum, so rounding cannot pile up. */
const LAP_SUM = 1;
const COUNT = 2;
const OLDEST = 3;
const RING = 4;

/** AVG: the mean of the last `window` levels, at a cost that does not depend on the window. */
export class Average implements Estimator {
  readonly usesPlace = false;
  estimateDbm = NO_SLOTS;
  private state = NO_SLOTS;

  constructor(private readonly window: number) {}

  update(measurement: Measurement): void {
    if (measurement.changed) {
      this.state = refreshSlots(this.state, RING + this.window, measurement);
      this.estimateDbm = refreshSlots(this.estimateDbm, 1, measurement);
    }
    const { levelDbm, slotCount } = measurement;
    for (let slot = 0; slot < slotCount; slot++) {
      if (levelDbm[slot] === NOT_LISTED_DBM) this.estimateDbm[slot] = NOT_LISTED_DBM;
      else this.advance(slot, levelDbm, this.estimateDbm, slotCount, slotCount);
    }
  }

  /** The estimates of a whole drive that lists the same `width` cells throughout, as a table like its levels. */
  filterTable(levelDbm: Float64Array, width: number, estimateDbm: Float64Array): void {
    if (this.state.length < width * (RING + this.window)) this.state = new Float64Array(width * (RING + this.window));
    this.state.fill(0);
    for (let slot = 0; slot < width; slot++) this.advance(slot, levelDbm, estimateDbm, levelDbm.length, width);
  }

  /** Takes a slot's levels at `slot`, `slot + width` and so on, up to `end`. */
  private advance(slot: number, levelDbm: Float64Array, estimateDbm: Float64Array, end: number, width: number): void {
    const { state, window } = this;
    const base = slot * (RING + window);
    const ringEnd = base + RING + window;
    let sum = state[base + SUM];
    let lapSum = state[base + LAP_SUM];
    let count = state[base + COUNT] | 0;
    let oldest = base + RING + (state[base + OLDEST] | 0);
    for (let at = slot; at < end; at += width) {
      const level = levelDbm[at];
      sum += level - state[oldest];
      lapSum += level;
      state[oldest] = level;
      if (count < window) count++;
      if (++oldest === ringEnd) {
        oldest -= window;
        sum = lapSum;
        lapSum = 0;
      }
      estimateDbm[at] = sum / count;
    }
    state[base + SUM] = sum;
    state[base + LAP_SUM] = lapSum;
    state[base + COUNT] = count;
    state[base + OLDEST] = oldest - base - RING;
  }
}
