import { fastNormalCdf } from "../../math/normal.js";
import { type Measurement, NO_SLOTS, NOT_LISTED_DBM, refreshSlots } from "../../trace/measurement.js";
import type { Outlook, Predictor } from "./predictor.js";

export const GELS_STAGES = 4;

export class GelsPredictor implements Predictor {
  private state = NO_SLOTS;
  private varianceDb2 = 36;

  constructor(private readonly context: { thresholdDbm: number; delaySamples: number; weight: number }) {}

  update(measurement: Measurement): void {
    if (measurement.changed) this.state = refreshSlots(this.state, 2, measurement);
    if (measurement.restarted) this.varianceDb2 = 36;
    const { state } = this;
    for (let slot = 0; slot < measurement.slotCount; slot++) {
      const level = measurement.levelDbm[slot];
      if (level === NOT_LISTED_DBM) continue;
      const count = Math.min(16, state[2 * slot] + 1);
      const error = level - state[2 * slot + 1];
      if (count > 1) this.varianceDb2 += (error * error + 1 - this.varianceDb2) / 200;
      state[2 * slot] = count;
      state[2 * slot + 1] += error / count;
    }
  }

  predict(measurement: Measurement, slot: number, shiftDb: number, outlook: Outlook): void {
    const { thresholdDbm, delaySamples, weight } = this.context;
    const meanDbm = this.state[2 * slot + 1] + shiftDb / this.state[2 * slot];
    const residualDb = measurement.levelDbm[slot] + shiftDb - meanDbm;
    let outage = 0;
    for (let stage = 0; stage < outlook.stages; stage++) {
      const memory = 0.7 ** (delaySamples + stage);
      const spreadDb = Math.sqrt(this.varianceDb2 * (1 - memory * memory)) + 1e-9;
      outage = fastNormalCdf((thresholdDbm + 1e-6 - meanDbm - memory * residualDb) / spreadDb);
      outlook.outages[slot * outlook.stages + stage] = outage;
    }
    outlook.costToGo[slot] = 2 * weight * outage;
  }
}
