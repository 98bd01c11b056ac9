import { type Profile, peakOf } from "../profile.js";
import type { Checker } from "./checker.js";
import type { Forecast } from "./forecast.js";
import { roundMargin } from "./passes.js";
import { ceilingOf, objectiveOf, type Problem, type Schedule } from "./problem.js";

const ROUNDS = 4;

/** The search among constant margins, which a plan starts from and has to beat. */
export class Constants {
  private readonly profiles = new Map<number, Profile>();

  constructor(
    private readonly forecast: Forecast,
    private readonly sampleCount: number,
    private readonly maxMarginDb: number,
  ) {}

  margins(marginDb: number): Float64Array {
    return new Float64Array(this.sampleCount).fill(marginDb);
  }

  profile(marginDb: number): Profile {
    const profile = this.profiles.get(marginDb) ?? this.forecast.load(this.margins(marginDb));
    this.profiles.set(marginDb, profile);
    return profile;
  }

  /** A scan of the range, then halving around the best. Undefined if every cost is infinite. */
  least(costOf: (profile: Profile) => number): number | undefined {
    const { maxMarginDb } = this;
    let best: { marginDb?: number; cost: number } = { cost: Infinity };
    const consider = (valueDb: number): void => {
      const marginDb = roundMargin(Math.min(maxMarginDb, valueDb));
      const cost = costOf(this.profile(marginDb));
      if (cost < best.cost) best = { marginDb, cost };
    };
    for (let step = 0; step <= 10; step++) consider((maxMarginDb * step) / 10);
    for (let reachDb = maxMarginDb / 20; reachDb > 0.02 && best.marginDb !== undefined; reachDb /= 2) {
      for (const marginDb of [best.marginDb - reachDb, best.marginDb + reachDb]) consider(marginDb);
    }
    return best.marginDb;
  }

  /** The best one that keeps the limit. Each exact check tells the next round how far off the forecast's peak is. */
  best(problem: Problem, checker: Checker): Schedule | undefined {
    const { limit } = problem;
    let kept: Schedule | undefined;
    for (let round = 0, bias = 0; round < ROUNDS; round++) {
      const isAllowed = (profile: Profile): boolean =>
        !limit || peakOf(profile[limit.measure]).value + bias <= limit.most;
      const marginDb = this.least((profile) => (isAllowed(profile) ? objectiveOf(problem, profile) : Infinity));
      if (marginDb === undefined || marginDb === kept?.marginsDb[0]) break;
      const schedule = checker.check(this.margins(marginDb), limit, 1 / 4);
      if (!limit) return schedule;
      const ceiling = ceilingOf(schedule.profile, limit.measure).value;
      if (ceiling <= limit.most) kept = schedule;
      if (kept && (round > 0 || ceiling > 0.995 * limit.most)) break;
      bias = ceiling - peakOf(this.profile(marginDb)[limit.measure]).value + 0.003 * (round + 1) * limit.most;
    }
    return kept;
  }
}
