import { fastNormalCdf } from "../../math/normal.js";
import { RandomStream } from "../../math/random.js";
import { TIE_DB } from "../../policies/policy.js";
import { advanceMean, PairFilter, SUMS } from "../filter.js";
import type { Pair } from "../pair.js";
import type { Profile } from "../profile.js";
import type { Forecast } from "./forecast.js";

const PATH_PURPOSE = 0x706c616e;

/**
 * The exact probabilities, integrated over one fixed set of paths of y. Given a path, the serving cells follow from the
 * margins, and each cell's outage probability is known in closed form. So the effect of one margin is found on the
 * two-cell trellis: from each path on which it decides, follow the branch that stays and the one that moves until they
 * meet again.
 */
export class PathForecast implements Forecast {
  /** These three are indexed `sample * count + path`. */
  private readonly differenceDb: Float32Array;
  /** The outage probability on cell 0, and how much greater it is on cell 1. */
  private readonly outage: Float32Array;
  private readonly outageGap: Float32Array;
  /** By path: 1 on cell 0 and -1 on cell 1, before the next sample of the pass. */
  private readonly side: Int8Array;
  private readonly open: Int32Array;
  private readonly openBin: Uint8Array;
  private marginsDb: Float64Array = new Float64Array(0);

  constructor(
    private readonly pair: Pair,
    private readonly count: number,
    seed: number,
  ) {
    const { sampleCount } = pair;
    this.differenceDb = new Float32Array(sampleCount * count);
    this.outage = new Float32Array(sampleCount * count);
    this.outageGap = new Float32Array(sampleCount * count);
    this.side = new Int8Array(count);
    this.open = new Int32Array(count);
    this.openBin = new Uint8Array(count);
    const filter = new PairFilter(pair);
    const states = new Float64Array(count * filter.size);
    const draws = new Float64Array(count);
    const random = new RandomStream(seed, 0, PATH_PURPOSE);
    for (let sample = 0; sample < sampleCount; sample++) {
      random.fillNormal(draws);
      this.extend(filter, sample, states, draws);
    }
  }

  private extend(filter: PairFilter, sample: number, states: Float64Array, draws: Float64Array): void {
    const { pair, count, differenceDb, outage, outageGap } = this;
    filter.advance();
    filter.observe();
    const { gain, size } = filter;
    const [first, second] = [filter.outageLine(0), filter.outageLine(1)];
    for (let path = 0, at = sample * count; path < count; path++, at++) {
      const state = path * size;
      advanceMean(pair, sample, states, state);
      for (let part = 0; part < size; part++) states[state + part] += gain[part] * draws[path];
      differenceDb[at] = pair.differenceDb[sample] + states[state + SUMS];
      outage[at] = fastNormalCdf(first.offset + first.slope * states[state]);
      outageGap[at] = fastNormalCdf(second.offset + second.slope * states[state + 1]) - outage[at];
    }
  }

  load(marginsDb: Float64Array): Profile {
    const { count, side, outage, outageGap } = this;
    const profile = { handover: new Float64Array(marginsDb.length), outage: new Float64Array(marginsDb.length) };
    const startSide = 1 - 2 * this.pair.startCell;
    this.marginsDb = marginsDb;
    side.fill(startSide);
    for (let sample = 0; sample < marginsDb.length; sample++) {
      profile.handover[sample] = this.commit(sample, marginsDb[sample]) / count;
      let total = 0;
      for (let path = 0, at = sample * count; path < count; path++, at++) {
        total += outage[at] + outageGap[at] * ((1 - side[path]) >> 1);
      }
      profile.outage[sample] = total / count;
    }
    side.fill(startSide);
    return profile;
  }

  /** Gives the number of paths that hand over. */
  commit(sample: number, marginDb: number): number {
    const { count, side, differenceDb } = this;
    const limitDb = -marginDb - TIE_DB;
    let moved = 0;
    for (let path = 0, at = sample * count; path < count; path++, at++) {
      const moves = +(side[path] * differenceDb[at] < limitDb);
      side[path] *= 1 - 2 * moves;
      moved += moves;
    }
    return moved;
  }

  respond(sample: number, candidatesDb: readonly number[], horizon: number): Profile[] {
    const { count, side, differenceDb, outageGap, open, openBin, marginsDb } = this;
    const bins = candidatesDb.length;
    const [leastDb, mostDb] = [candidatesDb[0] + TIE_DB, candidatesDb[bins - 1] + TIE_DB];
    // A path in bin b moves at the candidates before b, and stays from b on. The tables hold what staying changes.
    let openCount = 0;
    const handover = [new Float64Array(bins)];
    const outage = [new Float64Array(bins)];
    for (let path = 0, at = sample * count; path < count; path++, at++) {
      const advantageDb = -side[path] * differenceDb[at];
      if (advantageDb <= leastDb || advantageDb > mostDb) continue;
      let bin = 1;
      while (advantageDb > candidatesDb[bin] + TIE_DB) bin++;
      handover[0][bin]--;
      outage[0][bin] -= side[path] * outageGap[at];
      open[openCount] = path;
      openBin[openCount++] = bin;
    }
    for (let later = sample + 1; openCount > 0 && later < Math.min(sample + horizon, marginsDb.length); later++) {
      const [handovers, outages] = [new Float64Array(bins), new Float64Array(bins)];
      const marginDb = marginsDb[later] + TIE_DB;
      let kept = 0;
      for (let index = 0; index < openCount; index++) {
        const path = open[index];
        const bin = openBin[index];
        const advantageDb = -side[path] * differenceDb[later * count + path];
        if (advantageDb > marginDb) handovers[bin]++;
        else if (advantageDb < -marginDb) handovers[bin]--;
        else {
          outages[bin] -= side[path] * outageGap[later * count + path];
          open[kept] = path;
          openBin[kept++] = bin;
        }
      }
      openCount = kept;
      handover.push(handovers);
      outage.push(outages);
    }
    const responses = candidatesDb.map(() => ({
      handover: new Float64Array(handover.length),
      outage: new Float64Array(handover.length),
    }));
    for (let bin = 1; bin < bins; bin++) {
      for (let step = 0; step < handover.length; step++) {
        responses[bin].handover[step] = responses[bin - 1].handover[step] + handover[step][bin] / count;
        responses[bin].outage[step] = responses[bin - 1].outage[step] + outage[step][bin] / count;
      }
    }
    return responses;
  }
}
