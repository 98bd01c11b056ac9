import type { Execution } from "../../evaluation/executor.js";
import { sum } from "../../math/statistics.js";
import { type CountingJob, countingTask, type Material, partSamples, playingOrder } from "./counting.js";
import type { Counts } from "./goal.js";
import { type Setting, settingKey } from "./setting.js";

/** Less work than this, in samples times settings, is over before threads would have started. */
const THREADED_FROM = 400e6;
const WORK_IN_JOB = 20e6;

export interface Entry {
  setting: Setting;
  /** Handovers and outages in turn, by part; NaN until that part has been played. */
  counts: Float64Array;
  /** On how many parts. */
  played: number;
}

/** What each setting did on each part of the material. Nothing is played twice. */
export class Ledger {
  readonly partSamples: number[];
  private readonly entries = new Map<string, Entry>();
  private readonly countInline: (job: CountingJob) => Float64Array;

  constructor(
    readonly material: Material,
    private readonly execution: Execution,
  ) {
    this.partSamples = partSamples(material);
    this.countInline = countingTask.prepare(material);
  }

  entry(setting: Setting): Entry {
    const key = settingKey(setting);
    let entry = this.entries.get(key);
    if (!entry) {
      entry = { setting, counts: new Float64Array(2 * this.partSamples.length).fill(Number.NaN), played: 0 };
      this.entries.set(key, entry);
    }
    return entry;
  }

  /** Plays what is missing of these settings on these parts. */
  async fill(entries: readonly Entry[], parts: readonly number[], stage?: string): Promise<void> {
    const open = [...new Set(entries.filter(({ played }) => played < this.partSamples.length))];
    open.sort((one, other) => playingOrder(one.setting, other.setting));
    const batches: { part: number; missing: Entry[] }[] = [];
    let work = 0;
    for (const part of parts) {
      const missing = open.filter(({ counts }) => Number.isNaN(counts[2 * part]));
      const size = Math.max(200, Math.ceil(WORK_IN_JOB / this.partSamples[part]));
      for (let at = 0; at < missing.length; at += size) batches.push({ part, missing: missing.slice(at, at + size) });
      work += missing.length * this.partSamples[part];
    }
    let done = 0;
    const take = (found: Float64Array): void => {
      const { part, missing } = batches[done++];
      for (let index = 0; index < missing.length; index++) {
        missing[index].counts[2 * part] = found[2 * index];
        missing[index].counts[2 * part + 1] = found[2 * index + 1];
        missing[index].played++;
      }
      if (stage) this.execution.onProgress?.(stage, done, batches.length);
    };
    const jobs = batches.map(({ part, missing }) => ({ part, settings: missing.map(({ setting }) => setting) }));
    const { executor } = this.execution;
    if (executor && work >= THREADED_FROM) await executor.run(countingTask, this.material, jobs, take);
    else for (const job of jobs) take(this.countInline(job));
  }

  total({ counts }: Entry, parts: readonly number[]): Counts {
    const total = { handovers: 0, outages: 0, samples: 0 };
    for (const part of parts) {
      total.handovers += counts[2 * part];
      total.outages += counts[2 * part + 1];
      total.samples += this.partSamples[part];
    }
    return total;
  }

  /** The settings that have been played on all of these parts. */
  playedOn(parts: readonly number[]): Entry[] {
    return [...this.entries.values()].filter((entry) => !Number.isNaN(this.total(entry, parts).handovers));
  }

  /** How many distinct settings were played on any of the material, and how many on all of it. */
  get effort(): { settings: number; settingsOnAll: number; samples: number } {
    const played = [...this.entries.values()].map((entry) => entry.played);
    const settingsOnAll = played.filter((parts) => parts === this.partSamples.length).length;
    return { settings: played.filter((parts) => parts > 0).length, settingsOnAll, samples: sum(this.partSamples) };
  }
}
