import { Layer3Filter } from "../../estimators/layer3.js";
import { Handovers } from "../../evaluation/handovers.js";
import { A3Condition } from "../../policies/a3.js";
import { CellOffsets } from "../../policies/event-parameters.js";
import { EventTimers } from "../../policies/event-timers.js";
import { CHANGED, type Drive, RESTARTED, slotOf } from "../../trace/drive.js";
import { Measurement, NOT_LISTED_DBM } from "../../trace/measurement.js";
import type { Setting } from "./setting.js";

/** A drive's levels after the layer-3 filter. They do not depend on the serving cell, so many settings share them. */
export class FilteredLevels {
  /** Indexed as the drive's tables. */
  levelDbm = new Float64Array(0);
  /** By sample: the first slot with the highest level, or -1, and that level. */
  strongestSlot = new Int32Array(0);
  strongestDbm = new Float64Array(0);
  /** By sample: the last one up to which that cell stays the strongest, in that slot. */
  leadsUntil = new Int32Array(0);
  private readonly measurement = new Measurement();

  load(drive: Drive, filterK: number): this {
    const { sampleCount, width, flags, fresh } = drive;
    if (this.levelDbm.length < sampleCount * width || this.strongestSlot.length < sampleCount) {
      this.levelDbm = new Float64Array(sampleCount * width);
      this.strongestSlot = new Int32Array(sampleCount);
      this.strongestDbm = new Float64Array(sampleCount);
      this.leadsUntil = new Int32Array(sampleCount);
    }
    const { measurement, levelDbm } = this;
    const filter = new Layer3Filter(filterK);
    measurement.resize(width);
    for (let sample = 0, row = 0; sample < sampleCount; sample++, row += width) {
      measurement.timeS = drive.trace.timeS[sample];
      measurement.changed = (flags[sample] & CHANGED) !== 0;
      measurement.restarted = (flags[sample] & RESTARTED) !== 0;
      for (let slot = 0; slot < width; slot++) measurement.levelDbm[slot] = drive.levelDbm[row + slot];
      if (measurement.changed) for (let slot = 0; slot < width; slot++) measurement.fresh[slot] = fresh[row + slot];
      filter.update(measurement);
      let strongestSlot = -1;
      let strongestDbm = NOT_LISTED_DBM;
      for (let slot = 0; slot < width; slot++) {
        levelDbm[row + slot] = filter.estimateDbm[slot];
        if (levelDbm[row + slot] <= strongestDbm) continue;
        strongestSlot = slot;
        strongestDbm = levelDbm[row + slot];
      }
      this.strongestSlot[sample] = strongestSlot;
      this.strongestDbm[sample] = strongestDbm;
    }
    this.findLeads(drive);
    return this;
  }

  private findLeads({ sampleCount, width, slotCell }: Drive): void {
    const { strongestSlot, leadsUntil } = this;
    for (let sample = sampleCount - 1; sample >= 0; sample--) {
      const at = sample * width + strongestSlot[sample];
      const goesOn = sample + 1 < sampleCount && strongestSlot[sample + 1] === strongestSlot[sample];
      leadsUntil[sample] = goesOn && slotCell[at + width] === slotCell[at] ? leadsUntil[sample + 1] : sample;
    }
  }
}

/**
 * Drives the A3 policy's own condition and timers over levels that are already filtered, and passes over the samples
 * where no timer runs and none can start. It makes the same handovers as the `a3` policy, several times sooner.
 */
export class A3Replay {
  private readonly handovers = new Handovers();
  private readonly timersByTtt = new Map<number, EventTimers>();

  constructor(private readonly delaySamples: number) {}

  /** `filtered` must have been loaded with this drive and the setting's filter. The result is reused. */
  play(drive: Drive, filtered: FilteredLevels, setting: Setting): Handovers {
    const { sampleCount, width, flags, slotCell } = drive;
    const { timeS, cells } = drive.trace;
    const { levelDbm, strongestDbm, strongestSlot, leadsUntil } = filtered;
    const { marginDb, gateDbm, pairOffsets } = setting;
    const condition = new A3Condition({ offsetDb: marginDb, hysteresisDb: 0, gateDbm });
    const offsets =
      pairOffsets.length > 0 ? new CellOffsets({ cellOffsetsDb: {}, pairOffsets: [...pairOffsets] }) : undefined;
    let greatestOffsetDb = 0;
    for (const { offsetDb } of pairOffsets) greatestOffsetDb = Math.max(greatestOffsetDb, offsetDb);
    const leaderStays = marginDb >= greatestOffsetDb;
    const timers = this.timersFor(setting.tttMs, width);
    this.handovers.count = 0;
    let cell = drive.startCell;
    let slot = 0;
    let running = false;
    for (let sample = 0, row = 0; sample < sampleCount; sample++, row += width) {
      if (running) {
        if (timers.isDueBefore(Math.min(timeS[sample], timeS[sample - 1] + drive.continuity.gapS))) {
          const { dueS } = timers;
          slot = timers.winner(levelDbm, row - width, dueS);
          cell = slotCell[row - width + slot];
          this.handOver(timers, dueS, sample, Math.max(0, this.delaySamples - 1), cell);
          running = false;
        } else if (flags[sample] !== 0) timers.cancelFresh(drive.fresh, row);
      }
      if (slotCell[row + slot] !== cell) {
        slot = slotOf(drive, sample, cell);
        if (slot < 0) {
          timers.cancelAll();
          running = false;
          slot = Math.max(0, strongestSlot[sample]);
          if (strongestSlot[sample] < 0) continue;
          cell = slotCell[row + slot];
          this.handOver(timers, timeS[sample], sample, this.delaySamples, cell);
          continue;
        }
      }
      if (!running && leaderStays && strongestSlot[sample] === slot) {
        sample = leadsUntil[sample];
        row = sample * width;
        continue;
      }
      const barDbm = condition.barDbm(levelDbm[row + slot], 0);
      if (!running && strongestDbm[sample] + greatestOffsetDb <= barDbm) continue;
      for (let other = 0; offsets && other < width; other++) {
        const listed = slotCell[row + other];
        timers.offsetDb[other] = listed < 0 ? 0 : offsets.offsetDb(cells[cell].id, cells[listed].id);
      }
      timers.watch(levelDbm, row, slot, barDbm, timeS[sample]);
      running = timers.running;
      if (running && timers.isDueAt(timeS[sample])) {
        slot = timers.winner(levelDbm, row, timeS[sample]);
        cell = slotCell[row + slot];
        this.handOver(timers, timeS[sample], sample, this.delaySamples, cell);
        running = false;
      }
    }
    if (offsets) timers.offsetDb.fill(0);
    return this.handovers;
  }

  private timersFor(tttMs: number, width: number): EventTimers {
    let timers = this.timersByTtt.get(tttMs);
    if (!timers) {
      timers = new EventTimers(tttMs / 1000, 0);
      this.timersByTtt.set(tttMs, timers);
    }
    timers.resize(width);
    timers.cancelAll();
    return timers;
  }

  private handOver(timers: EventTimers, timeS: number, sample: number, delaySamples: number, toCell: number): void {
    timers.cancelAll();
    this.handovers.add(timeS, sample, sample + delaySamples, toCell, "timer-expired", Number.NaN);
  }
}
