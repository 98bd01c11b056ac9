import { type Measurement, NO_SLOTS, NOT_LISTED_DBM, refreshSlots } from "../../../trace/measurement.js";

/** What is assumed at a drive's start: one drop-out in so much exposure. */
const FIRST_EXPOSURE = 5;
const LEAST_DROP_OUTS = 1e-3;
const FADE = 1 - 1 / 100;
/** The exposure of a cell that has been listed for ever. */
const LASTING_EXPOSURE = 0.02;
/** A cell this far below the strongest is half as much again at risk, and one far below it twice. */
const HALF_GAP_DB = 8;
const HIGHEST_RISK = 0.9;

/** A cell that has only just been listed, or lies far below the strongest, is the likelier to go. */
const ageExposure = (age: number): number => LASTING_EXPOSURE + 1 / (age + 1);
const gapExposure = (gapDb: number): number => 1 + gapDb / (gapDb + HALF_GAP_DB);

/** The risk that a cell drops off the list: a fixed shape, times a rate that is counted on the way. */
export class DropOuts {
  /** By slot: for how many samples it has been listed. */
  private age = NO_SLOTS;
  private strongestDbm = Number.NaN;
  private listed = 0;
  private dropOuts = 0;
  private exposure = 0;
  private rate = Number.NaN;

  update(measurement: Measurement): void {
    const { slotCount, levelDbm, changed, restarted } = measurement;
    if (changed) this.age = refreshSlots(this.age, 1, measurement);
    const { age } = this;
    let strongestDbm = NOT_LISTED_DBM;
    for (let slot = 0; slot < slotCount; slot++) if (levelDbm[slot] > strongestDbm) strongestDbm = levelDbm[slot];
    let listed = 0;
    let stayed = 0;
    let exposure = 0;
    for (let slot = 0; slot < slotCount; slot++) {
      if (levelDbm[slot] === NOT_LISTED_DBM) continue;
      listed++;
      if (age[slot]++ > 0) stayed++;
      exposure += ageExposure(age[slot]) * gapExposure(strongestDbm - levelDbm[slot]);
    }
    this.dropOuts = restarted ? 1 : Math.max(LEAST_DROP_OUTS, FADE * this.dropOuts) + this.listed - stayed;
    this.exposure = Math.max(1, (restarted ? FIRST_EXPOSURE : FADE * this.exposure) + exposure);
    this.strongestDbm = strongestDbm;
    this.listed = listed;
    this.rate = this.dropOuts / this.exposure;
  }

  /** What `risk` needs of a cell's level. */
  rateAt(levelDbm: number): number {
    return this.rate * gapExposure(Math.max(0, this.strongestDbm - levelDbm));
  }

  /** Pr[the cell drops off within `samples`, having lasted `ahead` more samples]. */
  risk(slot: number, rate: number, ahead: number, samples: number): number {
    return Math.min(HIGHEST_RISK, samples * rate * ageExposure(this.age[slot] + ahead));
  }
}
