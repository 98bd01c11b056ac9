import { highestSlot, type Measurement, NO_SLOTS, NOT_LISTED_DBM, refreshSlots } from "../../../trace/measurement.js";
import { AT, linearMarginOf, marginOf } from "./features.js";

const [AGE, LAST, RECENT, SMOOTH, LEAD_SHARE, REPEATED] = [0, 1, 2, 3, 4, 5];
const STRIDE = 6;
const RECENT_GAIN = 0.5;
const SMOOTH_GAIN = 0.12;
const LEAD_GAIN = 0.05;
/** From this age on, a cell is simply an old one. */
const OLD_SAMPLES = 50;

/** The features that come from the live measurements: six numbers for each listed cell, and no positions. */
export class CellHistory {
  private state = NO_SLOTS;

  constructor(private readonly thresholdDbm: number) {}

  update(measurement: Measurement): void {
    if (measurement.changed) this.state = refreshSlots(this.state, STRIDE, measurement);
    const { state } = this;
    const { levelDbm, slotCount } = measurement;
    const best = highestSlot(levelDbm, slotCount);
    for (let slot = 0, at = 0; slot < slotCount; slot++, at += STRIDE) {
      const level = levelDbm[slot];
      if (level === NOT_LISTED_DBM) continue;
      const age = Math.min(state[at + AGE] + 1, OLD_SAMPLES);
      state[at + AGE] = age;
      state[at + REPEATED] = +(age > 1 && level === state[at + LAST]);
      state[at + LAST] = level;
      // A young cell's averages are plain means of what there is.
      state[at + RECENT] += Math.max(RECENT_GAIN, 1 / age) * (level - state[at + RECENT]);
      state[at + SMOOTH] += Math.max(SMOOTH_GAIN, 1 / age) * (level - state[at + SMOOTH]);
      state[at + LEAD_SHARE] += LEAD_GAIN * (+(level === levelDbm[best]) - state[at + LEAD_SHARE]);
    }
  }

  /** Writes a listed slot's features, as if its last level had been `shiftDb` higher. Each is scaled to about 1. */
  describe({ levelDbm, slotCount }: Measurement, slot: number, shiftDb: number, features: Float64Array): void {
    const { state, thresholdDbm } = this;
    const at = slot * STRIDE;
    const level = levelDbm[slot] + shiftDb;
    let rivalDbm = NOT_LISTED_DBM;
    let weakestDbm = level;
    let listed = 1;
    for (let other = 0; other < slotCount; other++) {
      if (other === slot || levelDbm[other] === NOT_LISTED_DBM) continue;
      if (levelDbm[other] > rivalDbm) rivalDbm = levelDbm[other];
      if (levelDbm[other] < weakestDbm) weakestDbm = levelDbm[other];
      listed++;
    }
    const behindDb = Math.max(rivalDbm - level, 0);
    const age = state[at + AGE];
    const recentDbm = state[at + RECENT] + Math.max(RECENT_GAIN, 1 / age) * shiftDb;
    const smoothDbm = state[at + SMOOTH] + Math.max(SMOOTH_GAIN, 1 / age) * shiftDb;
    features[AT.constant] = 1;
    features[AT.margin] = marginOf(level - thresholdDbm);
    features[AT.linearMargin] = linearMarginOf(level - thresholdDbm);
    features[AT.below] = +(level <= thresholdDbm);
    features[AT.recentMargin] = marginOf(recentDbm - thresholdDbm);
    features[AT.smoothMargin] = marginOf(smoothDbm - thresholdDbm);
    features[AT.bestMargin] = marginOf(level + behindDb - thresholdDbm);
    features[AT.age] = Math.log(age) / 2;
    features[AT.aboveWeakest] = Math.min(level - weakestDbm, 15) / 10;
    features[AT.behindBest] = Math.sqrt(Math.min(behindDb, 30) / 10);
    features[AT.lead] = Math.min(Math.max(level - rivalDbm, 0), 10) / 10;
    features[AT.shortList] = 1 / listed;
    features[AT.repeated] = state[at + REPEATED];
    features[AT.leadShare] = state[at + LEAD_SHARE];
    features[AT.overtaken] = state[at + LEAD_SHARE] * Math.sqrt(Math.min(behindDb, 10) / 3);
  }
}
