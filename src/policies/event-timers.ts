import { NO_SLOTS } from "../trace/measurement.js";
import { SAME_TIME_S } from "../trace/tracker.js";
import { TIE_DB } from "./policy.js";

const NEVER_S = Number.POSITIVE_INFINITY;

/**
 * When a measurement event triggers, and for which cell. Each neighbour has a timer, cancelled as soon as the entering
 * condition fails. A timer runs out at its own time, also between samples; at a sample's very time, that sample
 * counts. The strongest neighbour whose timer has run out wins. Tables of levels are read by slot, from `row` on.
 */
export class EventTimers {
  /** By slot: Ocn, and for the serving cell Ocp. */
  offsetDb = NO_SLOTS;
  /** By slot: since when the entering condition has held. */
  private enteredS = NO_SLOTS;
  private slotCount = 0;
  private earliestEnteredS = NEVER_S;
  private heldUntilS = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly tttS: number,
    private readonly holdOffS: number,
  ) {}

  get running(): boolean {
    return this.earliestEnteredS !== NEVER_S;
  }

  /** When the event triggers unless a sample cancels it. */
  get dueS(): number {
    return Math.max(this.earliestEnteredS + this.tttS, this.heldUntilS);
  }

  isDueAt(timeS: number): boolean {
    return this.dueS <= timeS + SAME_TIME_S;
  }

  isDueBefore(timeS: number): boolean {
    return this.dueS < timeS - SAME_TIME_S;
  }

  /** Whether a timer has run out by `timeS`, be the handover held off or not. */
  hasRunOut(timeS: number): boolean {
    return this.earliestEnteredS + this.tttS <= timeS + SAME_TIME_S;
  }

  /** Undefined where the slot's timer does not run. */
  elapsedS(slot: number, timeS: number): number | undefined {
    return this.enteredS[slot] === NEVER_S ? undefined : timeS - this.enteredS[slot];
  }

  resize(slotCount: number): void {
    this.slotCount = slotCount;
    if (slotCount <= this.enteredS.length) return;
    const enteredS = new Float64Array(slotCount).fill(NEVER_S);
    enteredS.set(this.enteredS);
    this.enteredS = enteredS;
    this.offsetDb = new Float64Array(slotCount);
  }

  /** A slot's new cell does not inherit the timer of the last one. */
  cancelFresh(fresh: Uint8Array, row: number): void {
    for (let slot = 0; slot < this.slotCount; slot++) if (fresh[row + slot] === 1) this.enteredS[slot] = NEVER_S;
  }

  cancelAll(): void {
    for (let slot = 0; slot < this.enteredS.length; slot++) this.enteredS[slot] = NEVER_S;
    this.earliestEnteredS = NEVER_S;
  }

  /** Stops the event and starts the hold-off. The timers can be read until `cancelAll`, which must precede `watch`. */
  handedOver(timeS: number): void {
    this.earliestEnteredS = NEVER_S;
    this.heldUntilS = timeS + this.holdOffS;
  }

  endHoldOff(): void {
    this.heldUntilS = Number.NEGATIVE_INFINITY;
  }

  /** Takes a sample: starts the timers of neighbours above the bar, and cancels the others. */
  watch(levelDbm: Float64Array, row: number, servingSlot: number, barDbm: number, timeS: number): void {
    const { enteredS, offsetDb, slotCount } = this;
    const aboveDbm = barDbm + TIE_DB;
    let earliestS = NEVER_S;
    for (let slot = 0; slot < slotCount; slot++) {
      if (levelDbm[row + slot] + offsetDb[slot] > aboveDbm && slot !== servingSlot) {
        if (enteredS[slot] === NEVER_S) enteredS[slot] = timeS;
        if (enteredS[slot] < earliestS) earliestS = enteredS[slot];
      } else enteredS[slot] = NEVER_S;
    }
    this.earliestEnteredS = earliestS;
  }

  /** The slot that wins if the event triggers at `timeS`. */
  winner(levelDbm: Float64Array, row: number, timeS: number): number {
    return this.strongestEntered(levelDbm, row, timeS - this.tttS + 2 * SAME_TIME_S);
  }

  /** -1 if no timer was started by `byS`. */
  strongestEntered(levelDbm: Float64Array, row: number, byS: number): number {
    let best = -1;
    for (let slot = 0; slot < this.slotCount; slot++) {
      if (this.enteredS[slot] <= byS && (best < 0 || levelDbm[row + slot] > levelDbm[row + best])) best = slot;
    }
    return best;
  }
}
