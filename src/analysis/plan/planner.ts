import type { Pair } from "../pair.js";
import { type Measure, type Profile, peakOf } from "../profile.js";
import type { TermSettings } from "../terms.js";
import { Checker, type CheckerSettings, effortFor } from "./checker.js";
import { Constants } from "./constants.js";
import { Correction } from "./correction.js";
import type { Forecast } from "./forecast.js";
import { type Goal, LimitGoal, PeakGoal, totalCost, weightedGoal } from "./goal.js";
import { improve, roundMargin, type Search } from "./passes.js";
import { PathForecast } from "./path-forecast.js";
import { ceilingOf, keepsLimit, type Limit, objectiveOf, type Problem, type Schedule } from "./problem.js";
import { TermForecast } from "./term-forecast.js";

export interface PlannerSettings extends CheckerSettings {
  maxMarginDb: number;
  horizon: number;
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
const PASSES = 16;
const CORRECTIONS = 4;
const SMOOTHINGS = 4;
/** The share of the forecast's cost that smoothing may add. */
const SMOOTHING_COST = 1e-3;
/** A route this short is searched from several starts, since its best margins may jump from sample to sample. */
const SHORT_ROUTE = 16;

/** Solves the paper's three problems for one pair of cells. */
export class Planner {
  private readonly paths: PathForecast;
  private readonly checker: Checker;
  private readonly constants: Constants;

  constructor(
    private readonly pair: Pair,
    private readonly settings: PlannerSettings,
  ) {
    const count = effortFor(settings.tolerance) * Math.min(MOST_PATHS, PATH_VALUES / pair.sampleCount);
    this.paths = new PathForecast(pair, Math.max(LEAST_PATHS, Math.round(count)), settings.seed);
    this.checker = new Checker(pair, settings);
    this.constants = new Constants(this.paths, pair.sampleCount, settings.maxMarginDb);
  }

  /** Whatever the search is run on, the result is checked exactly, and is never worse than the best constant. */
  solve(problem: Problem, terms?: TermSettings): Solution | Refusal {
    const constant = this.constants.best(problem, this.checker);
    const fallback = constant ?? this.lowestPeak((problem.limit as Limit).measure);
    if (!keepsLimit(problem, fallback)) return { closest: fallback };

    const approximate = terms && this.checker.check(this.searchOn(terms, problem, fallback.marginsDb), problem.limit);
    const found =
      approximate && keepsLimit(problem, approximate)
        ? approximate
        : this.searchExactly(problem, fallback, approximate);
    const isBetter = found && objectiveOf(problem, found.profile) < objectiveOf(problem, fallback.profile);
    const source = isBetter ? "search" : constant ? "constant" : "lowest-peak";
    const chosen = isBetter ? found : fallback;
    return { ...this.checker.finish(chosen, problem.limit), source, constant, approximate };
  }

  /** Problem 3 for one point of a curve, which needs no comparison and only precise totals. */
  sketch(weight: number, terms?: TermSettings): Schedule {
    const startDb = this.constants.margins(this.constants.least((profile) => objectiveOf({ weight }, profile)) ?? 0);
    const marginsDb = terms ? this.searchOn(terms, { weight }, startDb) : this.searchWeighted(weight, startDb);
    return this.checker.check(marginsDb);
  }

  /** The margins that are best if an approximation is taken at its word. */
  searchOn(terms: TermSettings, problem: Problem, startDb: Float64Array): Float64Array {
    return this.search(new TermForecast(this.pair, terms), () => this.goalOf(problem), startDb);
  }

  private searchExactly(problem: Problem, fallback: Schedule, start = fallback): Schedule | undefined {
    const { limit } = problem;
    if (!limit) return this.checker.check(this.searchWeighted(problem.weight, start.marginsDb));
    const marginsDb = this.search(this.paths, () => this.goalOf(problem), start.marginsDb);
    let schedule = this.checker.check(marginsDb, limit, 1 / 2);
    for (let round = 0; round < CORRECTIONS && (round === 0 || !keepsLimit(problem, schedule)); round++) {
      // The limit must hold with the error added, and the next evaluation will differ by a part of that error again.
      const errors = this.byDecision(schedule.profile.errors, limit.measure);
      const targets = errors.map(
        (_, at) => limit.most - (1.3 + 0.4 * round) * Math.max(...errors.subarray(Math.max(0, at - 3), at + 4)),
      );
      const correction = new Correction(this.over(this.paths), limit.measure, schedule.marginsDb);
      schedule = this.checker.check(correction.reach(this.byDecision(schedule.profile, limit.measure), targets), limit);
    }
    // What the corrections cannot mend, a move towards margins that keep the limit can.
    const searchedDb = schedule.marginsDb;
    for (let share = 1 / 16; share < 1 && !keepsLimit(problem, schedule); share *= 2) {
      const blend = searchedDb.map((value, at) => roundMargin(value + share * (fallback.marginsDb[at] - value)));
      schedule = this.checker.check(blend, limit);
    }
    return keepsLimit(problem, schedule) ? schedule : undefined;
  }

  /** The cost is so flat near its least that the paths' chance shows in the margins. Smoothing takes that out. */
  private searchWeighted(weight: number, startDb: Float64Array): Float64Array {
    const costOf = (marginsDb: Float64Array): number => objectiveOf({ weight }, this.paths.load(marginsDb));
    let marginsDb = this.search(this.paths, () => weightedGoal(weight), startDb);
    const allowed = (1 + SMOOTHING_COST) * costOf(marginsDb);
    for (let round = 0; round < SMOOTHINGS; round++) {
      const smoothDb = marginsDb.map((value, at, all) =>
        at === 0 || at === all.length - 1 ? value : roundMargin((all[at - 1] + 2 * value + all[at + 1]) / 4),
      );
      if (costOf(smoothDb) > allowed) break;
      marginsDb = smoothDb;
    }
    return marginsDb;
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

  /** It does not depend on the limit that was asked for, so the tightest limit that a refusal names can be met. */
  private lowestPeak(measure: Measure): Schedule {
    const marginDb = this.constants.least((profile) => peakOf(profile[measure]).value) ?? 0;
    const watch = { measure, most: Math.max(1e-6, 0.8 * peakOf(this.constants.profile(marginDb)[measure]).value) };
    const marginsDb = this.search(this.paths, () => new PeakGoal(measure), this.constants.margins(marginDb));
    const searched = this.checker.check(marginsDb, watch);
    const correctedDb = new Correction(this.over(this.paths), measure, marginsDb).lowerPeak(
      this.byDecision(searched.profile, measure),
    );
    const corrected = this.checker.check(correctedDb, watch);
    return ceilingOf(corrected.profile, measure).value < ceilingOf(searched.profile, measure).value
      ? corrected
      : searched;
  }

  private goalOf({ weight, limit }: Problem): Goal {
    return limit ? new LimitGoal(limit.measure, limit.most, this.pair.sampleCount) : weightedGoal(weight);
  }

  private over(forecast: Forecast, onPass?: () => void): Search {
    const { maxMarginDb, horizon } = this.settings;
    const spreadDb = Math.hypot(...this.pair.deviationDb, this.pair.noiseDb, this.pair.noiseDb);
    return { forecast, maxMarginDb, horizon, stepDb: Math.min(maxMarginDb / 4, Math.max(0.1, spreadDb / 8)), onPass };
  }

  private byDecision(profile: Profile, measure: Measure): Float64Array {
    const values = profile[measure];
    return measure === "handover" ? values : values.map((_, sample) => values[sample + this.pair.delaySamples] ?? 0);
  }
}
