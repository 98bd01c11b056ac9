import { Layer3Clock, layer3Step } from "../../estimators/layer3.js";
import { type Drive, RESTARTED } from "../../trace/drive.js";
import { NOT_LISTED_DBM } from "../../trace/measurement.js";

/** A drive's levels after the layer-3 filter. They do not depend on the serving cell, so many settings share them. */
export class FilteredLevels {
  /** Indexed as the drive's tables. */
  levelDbm = new Float64Array(0);
  /** By sample: the first slot with the highest level, or -1, and that level. */
  strongestSlot = new Int32Array(0);
  strongestDbm = new Float64Array(0);
  /** By sample: the last one up to which that cell stays the strongest, in that slot. */
  leadsUntil = new Int32Array(0);

  load(drive: Drive, filterK: number): this {
    const { sampleCount, width, flags, fresh } = drive;
    if (this.levelDbm.length < sampleCount * width || this.strongestSlot.length < sampleCount) {
      this.levelDbm = new Float64Array(sampleCount * width);
      this.strongestSlot = new Int32Array(sampleCount);
      this.strongestDbm = new Float64Array(sampleCount);
      this.leadsUntil = new Int32Array(sampleCount);
    }
    const { levelDbm } = this;
    const { levelDbm: rawDbm, trace } = drive;
    const clock = new Layer3Clock(filterK);
    for (let sample = 0, row = 0; sample < sampleCount; sample++, row += width) {
      const gain = clock.gainAt(trace.timeS[sample], (flags[sample] & RESTARTED) !== 0);
      const changed = flags[sample] !== 0;
      let strongestSlot = -1;
      let strongestDbm = NOT_LISTED_DBM;
      for (let at = row; at < row + width; at++) {
        const begins = changed && (sample === 0 || fresh[at] === 1);
        const filteredDbm = begins ? rawDbm[at] : layer3Step(levelDbm[at - width], rawDbm[at], gain);
        levelDbm[at] = filteredDbm;
        if (filteredDbm <= strongestDbm) continue;
        strongestSlot = at - row;
        strongestDbm = filteredDbm;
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
