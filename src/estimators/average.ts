import { type Measurement, NO_SLOTS, NOT_LISTED_DBM, refreshSlots } from "../trace/measurement.js";
import type { Estimator } from "./estimator.js";

const SUM = 0;
const COUNT = 1;
const RING = 2;
/** The running sums are added up anew this often, so that rounding cannot pile up. */
const RESUM_SAMPLES = 4096;

/** AVG: the mean of the last `window` levels, at a cost that does not depend on the window. */
export class Average implements Estimator {
  readonly usesPlace = false;
  estimateDbm = NO_SLOTS;
  private state = NO_SLOTS;
  private oldest = 0;

  constructor(private readonly window: number) {}

  update(measurement: Measurement): void {
    if (measurement.changed) this.refresh(measurement);
    const { state, estimateDbm, window } = this;
    const { levelDbm, slotCount } = measurement;
    const stride = RING + window;
    const ring = RING + this.oldest;
    for (let slot = 0, base = 0; slot < slotCount; slot++, base += stride) {
      const level = levelDbm[slot];
      if (level === NOT_LISTED_DBM) {
        estimateDbm[slot] = level;
        continue;
      }
      const sum = state[base + SUM] + (level - state[base + ring]);
      let count = state[base + COUNT];
      if (count < window) state[base + COUNT] = ++count;
      state[base + SUM] = sum;
      state[base + ring] = level;
      estimateDbm[slot] = sum / count;
    }
    this.oldest = this.oldest + 1 === window ? 0 : this.oldest + 1;
    if (measurement.sample % RESUM_SAMPLES === RESUM_SAMPLES - 1) this.resum();
  }

  private refresh(measurement: Measurement): void {
    if (measurement.restarted) this.oldest = 0;
    this.state = refreshSlots(this.state, RING + this.window, measurement);
    this.estimateDbm = refreshSlots(this.estimateDbm, 1, measurement);
  }

  private resum(): void {
    const { state, window } = this;
    for (let base = 0; base < state.length; base += RING + window) {
      state[base + SUM] = 0;
      for (let at = base + RING; at < base + RING + window; at++) state[base + SUM] += state[at];
    }
  }
}
