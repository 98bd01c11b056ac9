import { z } from "zod";
import { filterKSchema, Layer3Filter } from "../estimators/layer3.js";
import { highestSlot, type Measurement, NO_SLOTS, refreshSlots } from "../trace/measurement.js";
import { SAME_TIME_S } from "../trace/tracker.js";
import { type Decision, type Explanation, listedEstimates, type Policy, TIE_DB } from "./policy.js";

const NEVER_S = Number.POSITIVE_INFINITY;
const cellOffsetDb = z.number().min(-24).max(24);

/** What the 3GPP measurement events share (TS 36.331 and 38.331, 5.5.4). The defaults are ns-3's. */
export const eventSchema = z.strictObject({
  hysteresisDb: z.number().min(0).max(15).default(3).describe("Hys"),
  tttMs: z.number().min(0).max(60_000).default(256).describe("Time to trigger"),
  filterK: filterKSchema,
  holdOffMs: z.number().min(0).max(600_000).default(0).describe("Least time from one handover to the next"),
  cellOffsetsDb: z
    .record(z.string(), cellOffsetDb)
    .default({})
    .describe("Oc of a cell, as neighbour and as serving cell"),
  pairOffsets: z
    .array(z.strictObject({ from: z.string(), to: z.string(), offsetDb: cellOffsetDb }))
    .default([])
    .describe("A further Ocn of the cell `to` while `from` serves"),
});
export type EventParameters = z.output<typeof eventSchema>;

/** An entering condition, as the level that a neighbour's Mn + Ocn must exceed. */
export interface EventCondition {
  /** Infinite while the serving cell keeps the event quiet. */
  barDbm(servingDbm: number, servingOffsetDb: number): number;
  describe(servingDbm: number, servingOffsetDb: number, neighbourDbm: number, neighbourOffsetDb: number): string;
}

/** Cell offsets, ready for look-up. Terminals share one. */
export class CellOffsets {
  readonly any: boolean;
  private readonly cells: Map<string, number>;
  private readonly pairs = new Map<string, Map<string, number>>();

  constructor({ cellOffsetsDb, pairOffsets }: EventParameters) {
    this.cells = new Map(Object.entries(cellOffsetsDb));
    for (const { from, to, offsetDb } of pairOffsets) {
      this.pairs.set(from, (this.pairs.get(from) ?? new Map<string, number>()).set(to, offsetDb));
    }
    this.any = this.cells.size + this.pairs.size > 0;
  }

  offsetDb(servingId: string, cellId: string): number {
    return (this.cells.get(cellId) ?? 0) + (this.pairs.get(servingId)?.get(cellId) ?? 0);
  }
}

/**
 * A measurement event that triggers a handover. Each neighbour has a timer, cancelled as soon as the entering
 * condition fails. A timer runs out at its own time, also between samples; at a sample's very time, that sample
 * counts. The strongest neighbour whose timer has run out wins. A handover clears the timers and leaves the filters.
 */
export class EventPolicy implements Policy {
  private readonly filter: Layer3Filter;
  /** By slot: since when the entering condition has held. */
  private enteredS = NO_SLOTS;
  private offsetDb = NO_SLOTS;
  private earliestEnteredS = NEVER_S;
  private heldUntilS = Number.NEGATIVE_INFINITY;
  private servingId = "";
  private advisedId = "";

  constructor(
    private readonly parameters: EventParameters,
    private readonly condition: EventCondition,
    private readonly offsets: CellOffsets,
  ) {
    this.filter = new Layer3Filter(parameters.filterK);
  }

  step(measurement: Measurement, decision: Decision): void {
    const { servingSlot, slotCount, timeS } = measurement;
    this.filter.update(measurement);
    const servingId = servingSlot < 0 ? "" : measurement.cellIds[servingSlot];
    if (measurement.changed || servingId !== this.servingId || this.advisedId !== "")
      this.follow(measurement, servingId);
    const { enteredS, offsetDb } = this;
    const { estimateDbm } = this.filter;
    if (servingSlot < 0) {
      const strongest = highestSlot(estimateDbm, slotCount);
      decision.marginDb = Number.NaN;
      if (strongest >= 0) this.handOver(measurement, strongest, decision);
      return;
    }
    const barDbm = this.condition.barDbm(estimateDbm[servingSlot], offsetDb[servingSlot]) + TIE_DB;
    let earliestS = NEVER_S;
    for (let slot = 0; slot < slotCount; slot++) {
      if (estimateDbm[slot] + offsetDb[slot] > barDbm && slot !== servingSlot) {
        if (enteredS[slot] === NEVER_S) enteredS[slot] = timeS;
        if (enteredS[slot] < earliestS) earliestS = enteredS[slot];
      } else enteredS[slot] = NEVER_S;
    }
    this.earliestEnteredS = earliestS;
    if (this.dueS() <= timeS + SAME_TIME_S) this.trigger(measurement, decision);
    else if (decision.detailed) this.describeStay(measurement, decision);
  }

  expire(measurement: Measurement, untilS: number, decision: Decision): boolean {
    if (this.dueS() >= untilS - SAME_TIME_S) return false;
    decision.timeS = this.dueS();
    this.trigger(measurement, decision);
    return true;
  }

  explain(measurement: Measurement, { candidateSlot, timeS }: Decision): Explanation {
    const { estimateDbm } = this.filter;
    const { servingSlot } = measurement;
    const cells = listedEstimates(measurement, estimateDbm).map((cell) =>
      this.enteredS[cell.slot] === NEVER_S ? cell : { ...cell, timerMs: (timeS - this.enteredS[cell.slot]) * 1000 },
    );
    if (servingSlot < 0 || candidateSlot < 0)
      return { condition: "the event needs a serving cell and a neighbour", cells };
    const { offsetDb } = this;
    const entering = this.condition.describe(
      estimateDbm[servingSlot],
      offsetDb[servingSlot],
      estimateDbm[candidateSlot],
      offsetDb[candidateSlot],
    );
    return { condition: `${entering}; time to trigger ${this.parameters.tttMs} ms`, cells };
  }

  private dueS(): number {
    return Math.max(this.earliestEnteredS + this.parameters.tttMs / 1000, this.heldUntilS);
  }

  /** Catches up with cells that came or went, and with a handover, whether it was ours or the network's. */
  private follow(measurement: Measurement, servingId: string): void {
    if (measurement.changed) {
      this.enteredS = refreshSlots(this.enteredS, 1, measurement, NEVER_S);
      this.offsetDb = refreshSlots(this.offsetDb, 1, measurement);
    }
    if (measurement.restarted || servingId !== this.servingId || this.advisedId !== "") {
      for (let slot = 0; slot < this.enteredS.length; slot++) this.enteredS[slot] = NEVER_S;
      this.earliestEnteredS = NEVER_S;
    }
    if (measurement.restarted) this.heldUntilS = Number.NEGATIVE_INFINITY;
    else if (servingId !== this.servingId && servingId !== this.advisedId && servingId !== "") {
      this.heldUntilS = measurement.timeS + this.parameters.holdOffMs / 1000;
    }
    this.servingId = servingId;
    this.advisedId = "";
    if (!this.offsets.any) return;
    for (let slot = 0; slot < measurement.slotCount; slot++) {
      this.offsetDb[slot] = this.offsets.offsetDb(servingId, measurement.cellIds[slot]);
    }
  }

  private trigger(measurement: Measurement, decision: Decision): void {
    const enteredByS = decision.timeS - this.parameters.tttMs / 1000 + 2 * SAME_TIME_S;
    const target = this.strongestEntered(measurement, enteredByS);
    if (decision.detailed) this.describeCandidate(measurement, target, decision);
    decision.reason = "timer-expired";
    this.handOver(measurement, target, decision);
  }

  private handOver(measurement: Measurement, target: number, decision: Decision): void {
    decision.targetSlot = target;
    this.advisedId = measurement.cellIds[target];
    this.earliestEnteredS = NEVER_S;
    this.heldUntilS = decision.timeS + this.parameters.holdOffMs / 1000;
  }

  private strongestEntered({ slotCount }: Measurement, byS: number): number {
    const { estimateDbm } = this.filter;
    let best = -1;
    for (let slot = 0; slot < slotCount; slot++) {
      if (this.enteredS[slot] <= byS && (best < 0 || estimateDbm[slot] > estimateDbm[best])) best = slot;
    }
    return best;
  }

  private describeStay(measurement: Measurement, decision: Decision): void {
    const { timeS, slotCount, servingSlot } = measurement;
    const entered = this.strongestEntered(measurement, timeS);
    const candidate = entered >= 0 ? entered : highestSlot(this.filter.estimateDbm, slotCount, servingSlot);
    this.describeCandidate(measurement, candidate, decision);
    if (candidate < 0) decision.reason = "no-neighbour";
    else if (entered < 0) decision.reason = Number.isFinite(decision.marginDb) ? "within-margin" : "gate-closed";
    else
      decision.reason =
        this.earliestEnteredS + this.parameters.tttMs / 1000 > timeS + SAME_TIME_S ? "timer-running" : "hold-off";
  }

  private describeCandidate({ servingSlot }: Measurement, candidate: number, decision: Decision): void {
    const servingDbm = this.filter.estimateDbm[servingSlot];
    const barDbm = this.condition.barDbm(servingDbm, this.offsetDb[servingSlot]);
    decision.candidateSlot = candidate;
    decision.advantageDb = candidate < 0 ? Number.NaN : this.filter.estimateDbm[candidate] - servingDbm;
    decision.marginDb = barDbm - servingDbm - (candidate < 0 ? 0 : this.offsetDb[candidate]);
  }
}

/** One side of an inequality with its numbers, such as "-90.0 + 2.0 - 3.0". */
export function sumText(firstDbm: number, ...termsDb: number[]): string {
  return [firstDbm.toFixed(1), ...termsDb.map((term) => `${term < 0 ? "-" : "+"} ${Math.abs(term).toFixed(1)}`)].join(
    " ",
  );
}
