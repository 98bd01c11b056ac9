import { z } from "zod";
import { type Measurement, NO_SLOTS, NOT_LISTED_DBM, refreshSlots } from "../trace/measurement.js";
import type { Estimator } from "./estimator.js";

export const filterKSchema = z
  .number()
  .min(0)
  .max(19)
  .default(4)
  .describe("Layer-3 filter coefficient k; 0 is no filter");

const NOMINAL_INTERVAL_US = 200_000;

/** The weight a = 2^(-k/4) of a new level, adapted so that the time constant is that of 200 ms samples. */
export function layer3Gain(filterK: number, intervalS: number): number {
  return 1 - (1 - 2 ** (-filterK / 4)) ** ((intervalS * 1e6) / NOMINAL_INTERVAL_US);
}

/** F = (1 - a) F + a M in dB, started at a cell's first level (TS 36.331 and 38.331, 5.5.3.2). */
export class Layer3Filter implements Estimator {
  readonly usesPlace = false;
  estimateDbm = NO_SLOTS;
  private lastTimeS = Number.NaN;
  private intervalUs = Number.NaN;
  private gain = Number.NaN;

  constructor(private readonly filterK: number) {}

  update(measurement: Measurement): void {
    if (measurement.changed) this.estimateDbm = refreshSlots(this.estimateDbm, 1, measurement, NOT_LISTED_DBM);
    const intervalUs = Math.round((measurement.timeS - this.lastTimeS) * 1e6);
    if (intervalUs !== this.intervalUs && !measurement.restarted) {
      this.intervalUs = intervalUs;
      this.gain = layer3Gain(this.filterK, intervalUs / 1e6);
    }
    this.lastTimeS = measurement.timeS;
    const { estimateDbm, gain } = this;
    const { levelDbm, slotCount } = measurement;
    for (let slot = 0; slot < slotCount; slot++) {
      const level = levelDbm[slot];
      const last = estimateDbm[slot];
      estimateDbm[slot] = last === NOT_LISTED_DBM || level === NOT_LISTED_DBM ? level : last + gain * (level - last);
    }
  }
}
