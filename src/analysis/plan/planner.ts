import { exactProfile } from "../exact.js";
import type { Pair } from "../pair.js";
import { type Measure, type Profile, peakOf } from "../profile.js";
import type { TermSettings } from "../terms.js";
import { Correction } from "./correction.js";
import type { Forecast } from "./forecast.js";
import { type Goal, LimitGoal, PeakGoal, totalCost, weightedGoal } from "./goal.js";
import { improve, roundMargin, type Search } from "./passes.js";
import { PathForecast } from "./path-forecast.js";
import { ceilingOf, keepsLimit, type Limit, objectiveOf, type Problem, type Schedule } from "./problem.js";
import { TermForecast } from "./term-forecast.js";

export interface PlannerSettings {
  maxMarginDb: number;
  horizon: number;
  tolerance: number;
  seed: number;
  onStage?: (stage: string, done: number, total: number) => void;
}

export interface Solution extends Schedule {
  /** The search's result, or what had to take its place: the best constant, or the margins with the lowest peak. */
  source: "search" | "constant" | "lowest-peak";
  /** The best constant margin that keeps the limit, if one does. */
  constant?: Schedule;
  /** What the search on an approximation gave, before any repair. */
  approximate?: Schedule;
}

/** No margins were found that keep the limit. These come closest. */
export interface Refusal {
  closest: Schedule;
}

/** Paths times samples in the forecast, which sets the time of a pass. */
const PATH_VALUES = 2_700_000;
const [LEAST_PATHS, MOST_PATHS] = [4096, 65_536];
const USUAL_TOLERANCE = 1e-3;
const PASSES = 16;
const CORRECTIONS = 4;
/** A route this short is searched from several starts, since its best margins may jump from sample to sample. */
const SHORT_ROUTE = 16;
/** A limit is checked to this share of itself, as far as so many steps of integration allow. */
const LIMIT_PRECISION = 1 / 500;
const CHECK_STEPS = 1.6e7;
const MOST_STEPS = 4e8;

/** Solves the paper's three problems for one pair of cells. */
export class Planner {
  private readonly paths: PathForecast;
  /** A coarser tolerance also makes the search and the checks quicker. */
  private readonly effort: number;
  private readonly constants = new Map<number, Profile>();

  constructor(
    private readonly pair: Pair,
    private readonly settings: PlannerSettings,
  ) {
    this.effort = Math.min(2, USUAL_TOLERANCE / settings.tolerance);
    const count = this.effort * Math.min(MOST_PATHS, PATH_VALUES / pair.sampleCount);
    this.paths = new PathForecast(pair, Math.max(LEAST_PATHS, Math.round(count)), settings.seed);
  }

  /** Whatever the search is run on, the result is checked exactly, and is never worse than the best constant. */
  solve(problem: Problem, terms?: TermSettings): Solution | Refusal {
    const constant = this.bestConstant(problem);
    const fallback = constant ?? this.lowestPeak((problem.limit as Limit).measure);
    if (!keepsLimit(problem, fallback)) return { closest: fallback };

    const approximate = terms && this.evaluate(this.searchOn(terms, problem, fallback.marginsDb), problem.limit);
    const found =
      approximate && keepsLimit(problem, approximate)
        ? approximate
        : this.searchExactly(problem, fallback, approximate);
    const isBetter = found && objectiveOf(problem, found.profile) < objectiveOf(problem, fallback.profile);
    const source = isBetter ? "search" : constant ? "constant" : "lowest-peak";
    const chosen = isBetter ? found : fallback;
    const isPrecise = peakOf(chosen.profile.error).value <= this.settings.tolerance;
    return { ...(isPrecise ? chosen : this.refine(chosen, problem)), source, constant, approximate };
  }

  /** Problem 3 for one point of a curve, which needs no comparison and only precise totals. */
  sketch(weight: number, terms?: TermSettings): Schedule {
    const startDb = this.constant(this.leastConstant((profile) => objectiveOf({ weight }, profile)) ?? 0);
    const marginsDb = terms
      ? this.searchOn(terms, { weight }, startDb)
      : this.search(this.paths, () => weightedGoal(weight), startDb);
    return this.evaluate(marginsDb, undefined);
  }

  /** The margins that are best if an approximation is taken at its word. */
  searchOn(terms: TermSettings, problem: Problem, startDb: Float64Array): Float64Array {
    return this.search(new TermForecast(this.pair, terms), () => this.goalOf(problem), startDb);
  }

  private searchExactly(problem: Problem, fallback: Schedule, start = fallback): Schedule | undefined {
    const { limit } = problem;
    const marginsDb = this.search(this.paths, () => this.goalOf(problem), start.marginsDb);
    if (!limit) return this.evaluate(marginsDb, limit);
    let schedule = this.evaluate(marginsDb, limit, 1 / 2);
    for (let round = 0; round < CORRECTIONS && (round === 0 || !keepsLimit(problem, schedule)); round++) {
      // The limit must hold with the error added, and the next evaluation will differ by a part of that error again.
      const errors = this.byDecision(schedule.profile.errors, limit.measure);
      const targets = errors.map(
        (_, at) => limit.most - (1.3 + 0.4 * round) * Math.max(...errors.subarray(Math.max(0, at - 3), at + 4)),
      );
      const correction = new Correction(this.over(this.paths), limit.measure, schedule.marginsDb);
      schedule = this.evaluate(correction.reach(this.byDecision(schedule.profile, limit.measure), targets), limit);
    }
    // What the corrections cannot mend, a move towards margins that keep the limit can.
    const searchedDb = schedule.marginsDb;
    for (let share = 1 / 16; share < 1 && !keepsLimit(problem, schedule); share *= 2) {
      const blend = searchedDb.map((value, at) => roundMargin(value + share * (fallback.marginsDb[at] - value)));
      schedule = this.evaluate(blend, limit);
    }
    return keepsLimit(problem, schedule) ? schedule : undefined;
  }

  private search(forecast: Forecast, makeGoal: () => Goal, startDb: Float64Array): Float64Array {
    const { maxMarginDb, onStage } = this.settings;
    const patterns = this.pair.sampleCount > SHORT_ROUTE ? [] : [[0], [1], [0, 1], [1, 0]];
    const starts = [
      startDb,
      ...patterns.map((pattern) => startDb.map((_, at) => maxMarginDb * pattern[at % pattern.length])),
    ];
    let done = 0;
    const search = this.over(forecast, () => onStage?.("Searching margins", ++done, PASSES * starts.length));
    const results = starts.map((marginsDb) => {
      const goal = makeGoal();
      return { goal, marginsDb: improve(search, goal, marginsDb, PASSES) };
    });
    if (results.length === 1) return results[0].marginsDb;
    // A peak is judged on one scale for all, but each result of a limit has its own prices.
    const costs = results.map(({ goal, marginsDb }) =>
      totalCost(goal instanceof PeakGoal ? results[0].goal : goal, forecast.load(marginsDb)),
    );
    return results[costs.indexOf(Math.min(...costs))].marginsDb;
  }

  private bestConstant(problem: Problem): Schedule | undefined {
    const { limit } = problem;
    let bias = 0;
    for (let round = 0; round < CORRECTIONS; round++) {
      const isAllowed = (profile: Profile): boolean =>
        !limit || peakOf(profile[limit.measure]).value + bias <= limit.most;
      const marginDb = this.leastConstant((profile) => (isAllowed(profile) ? objectiveOf(problem, profile) : Infinity));
      if (marginDb === undefined) return undefined;
      const schedule = this.evaluate(this.constant(marginDb), limit, 1 / 4);
      if (!limit) return schedule;
      const ceiling = ceilingOf(schedule.profile, limit.measure).value;
      const isClose = round > 0 || ceiling > 0.995 * limit.most || [0, this.settings.maxMarginDb].includes(marginDb);
      if (ceiling <= limit.most && isClose) return schedule;
      bias = ceiling - peakOf(this.forecastConstant(marginDb)[limit.measure]).value + 0.003 * (round + 1) * limit.most;
    }
    return undefined;
  }

  /** It does not depend on the limit that was asked for, so the tightest limit that a refusal names can be met. */
  private lowestPeak(measure: Measure): Schedule {
    const marginDb = this.leastConstant((profile) => peakOf(profile[measure]).value) ?? 0;
    const watch = { measure, most: Math.max(1e-6, peakOf(this.forecastConstant(marginDb)[measure]).value) };
    const marginsDb = this.search(this.paths, () => new PeakGoal(measure), this.constant(marginDb));
    const searched = this.evaluate(marginsDb, watch, 1, 0);
    const correctedDb = new Correction(this.over(this.paths), measure, marginsDb).lowerPeak(
      this.byDecision(searched.profile, measure),
    );
    const corrected = this.evaluate(correctedDb, watch, 1, 0);
    return ceilingOf(corrected.profile, measure).value < ceilingOf(searched.profile, measure).value
      ? corrected
      : searched;
  }

  /** A scan of the range, then halving around the best. */
  private leastConstant(costOf: (profile: Profile) => number): number | undefined {
    const { maxMarginDb } = this.settings;
    let best: { marginDb?: number; cost: number } = { cost: Infinity };
    const consider = (valueDb: number): void => {
      const marginDb = roundMargin(Math.min(maxMarginDb, Math.max(0, valueDb)));
      const cost = costOf(this.forecastConstant(marginDb));
      if (cost < best.cost) best = { marginDb, cost };
    };
    for (let step = 0; step <= 10; step++) consider((maxMarginDb * step) / 10);
    for (let reachDb = maxMarginDb / 20; reachDb > 0.02 && best.marginDb !== undefined; reachDb /= 2) {
      for (const marginDb of [best.marginDb - reachDb, best.marginDb + reachDb]) consider(marginDb);
    }
    return best.marginDb;
  }

  private forecastConstant(marginDb: number): Profile {
    const profile = this.constants.get(marginDb) ?? this.paths.load(this.constant(marginDb));
    this.constants.set(marginDb, profile);
    return profile;
  }

  private constant(marginDb: number): Float64Array {
    return new Float64Array(this.pair.sampleCount).fill(marginDb);
  }

  private goalOf({ weight, limit }: Problem): Goal {
    return limit ? new LimitGoal(limit.measure, limit.most, this.pair.sampleCount) : weightedGoal(weight);
  }

  private over(forecast: Forecast, onPass?: () => void): Search {
    const { maxMarginDb, horizon } = this.settings;
    const spreadDb = Math.hypot(...this.pair.deviationDb, this.pair.noiseDb, this.pair.noiseDb);
    return { forecast, maxMarginDb, horizon, stepDb: Math.min(maxMarginDb / 4, Math.max(0.1, spreadDb / 8)), onPass };
  }

  /** Precise where the limit may bind, and rough elsewhere. */
  private evaluate(
    marginsDb: Float64Array,
    limit: Limit | undefined,
    effort = 1,
    watchFrom = 0.9,
    tolerance = 3 * this.settings.tolerance,
  ): Schedule {
    const { seed, onStage } = this.settings;
    const watch = limit && {
      measure: limit.measure,
      above: watchFrom * limit.most,
      tolerance: (LIMIT_PRECISION * limit.most) / this.effort,
      maxSteps: effort * this.effort * CHECK_STEPS * Math.max(1, this.pair.sampleCount / 100),
    };
    const onProgress = (done: number, total: number): void => onStage?.("Checking exactly", done, total);
    return {
      marginsDb,
      profile: exactProfile(this.pair, marginsDb, { tolerance, watch, seed, maxSteps: MOST_STEPS, onProgress }),
    };
  }

  private refine({ marginsDb }: Schedule, { limit }: Problem): Schedule {
    return this.evaluate(marginsDb, limit, 1, 0.9, this.settings.tolerance);
  }

  private byDecision(profile: Profile, measure: Measure): Float64Array {
    const values = profile[measure];
    return measure === "handover" ? values : values.map((_, sample) => values[sample + this.pair.delaySamples] ?? 0);
  }
}
