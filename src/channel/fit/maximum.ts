import { inverse, Matrix } from "ml-matrix";
import { type Interval, mean, quantile, variance } from "../../math/statistics.js";
import { cellLikelihood, type LevelModel } from "./likelihood.js";
import { minimise } from "./simplex.js";
import type { Track } from "./tracks.js";

const Z_95 = 1.959964;
const LEAST_NOISE_DB2 = 1e-4;
const LEAST_DROP_OUT = 1e-5;

/** The values that make the levels most likely. An interval that the data does not bound is infinite. */
export interface LevelFit {
  shadowingDb: Interval;
  /** In the unit of the tracks' steps, as is `typicalStep`. */
  decorrelation: Interval;
  /** Without the part that rounding makes. */
  noiseDb: Interval;
  typicalStep: number;
  pathLoss?: {
    interceptDbm: Interval;
    slopeDbPerDecade: Interval;
    cellSpreadDb: number;
    /** The mean of log10 of the distances seen. */
    meanDecades: number;
    /** By cell id: how far the cell lies above the common line. */
    cellOffsetsDb: Map<string, number>;
  };
}

/** Where each value stands in the vector that is searched. Without sites, `range` takes the place of the last three. */
const AT = {
  shadowing: 0,
  decorrelation: 1,
  noise: 2,
  dropOut: 3,
  stayOut: 4,
  range: 5,
  level: 5,
  slope: 6,
  spread: 7,
};

/** `roundingDb` is the step that the log rounds levels to, or 0. */
export function fitLevels(cells: ReadonlyMap<string, Track[]>, useSites: boolean, roundingDb: number): LevelFit {
  const tracks = [...cells.values()].flat();
  const listedOf = (values: (track: Track) => number[]): number[] =>
    tracks.flatMap((track) => values(track).filter((_, at) => track.listed[at]));
  const typicalStep = quantile(
    listedOf(({ step }) => step).filter((step) => step > 0),
    0.5,
  );
  const levelsDbm = listedOf(({ levelDbm }) => levelDbm);
  const meanDbm = mean(levelsDbm);
  // The line is searched by its level at the mean distance, where that does not depend on the slope.
  const meanDecades = mean(listedOf(({ decades }) => decades));
  const anyUnlisted = tracks.some(({ listed }) => listed.includes(false));

  const modelAt = (point: number[]): LevelModel => {
    const shadowingDb = Math.exp(point[AT.shadowing]);
    const decorrelation = typicalStep * Math.exp(point[AT.decorrelation]);
    const slopeDbPerDecade = point[AT.slope];
    const interceptDbm = point[AT.level] + slopeDbPerDecade * meanDecades;
    return {
      shadowingDb,
      decorrelation,
      noiseDb2: point[AT.noise] ** 2 + roundingDb ** 2 / 12 + LEAST_NOISE_DB2,
      dropOut: anyUnlisted ? LEAST_DROP_OUT + 0.99 * Math.sin(point[AT.dropOut]) ** 2 : 0,
      stayOut: 0.999 * Math.sin(point[AT.stayOut]) ** 2,
      pathLoss: useSites ? { interceptDbm, slopeDbPerDecade, cellSpreadDb: point[AT.spread] } : undefined,
      freeTrend: useSites ? undefined : { range: typicalStep * Math.exp(point[AT.range]), atDbm: meanDbm },
    };
  };
  const cost = (point: number[]): number => {
    const model = modelAt(point);
    let total = restraint(point, anyUnlisted);
    for (const ofCell of cells.values()) total += cellLikelihood(ofCell, model).cost;
    return total;
  };
  const common = [Math.log(Math.min(6, Math.sqrt(variance(levelsDbm)) + 0.1)), 1.5, 1, 0.2, 1.2];
  const start = [...common, ...(useSites ? [meanDbm, 30, 2] : [5])];
  const steps = [0.4, 0.8, 0.7, 0.15, 0.2, ...(useSites ? [3, 8, 2] : [1])];
  const best = minimise(cost, start, steps);

  const free = [AT.shadowing, AT.decorrelation, AT.noise, ...(useSites ? [AT.level, AT.slope] : [AT.range])];
  const covariance = inverseCurvature(cost, best, steps, free);
  const between = (one: number, other: number): number => covariance.get(free.indexOf(one), free.indexOf(other));
  const intervalOf = (axis: number, valueAt: (coordinate: number) => number): Interval =>
    mapped(axis === AT.noise ? Math.abs(best[axis]) : best[axis], between(axis, axis), valueAt);
  const model = modelAt(best);
  return {
    shadowingDb: intervalOf(AT.shadowing, Math.exp),
    decorrelation: intervalOf(AT.decorrelation, (coordinate) => typicalStep * Math.exp(coordinate)),
    noiseDb: intervalOf(AT.noise, (coordinate) => Math.max(0, coordinate)),
    typicalStep,
    pathLoss: model.pathLoss && {
      interceptDbm: mapped(
        model.pathLoss.interceptDbm,
        between(AT.level, AT.level) +
          meanDecades * (2 * between(AT.level, AT.slope) + meanDecades * between(AT.slope, AT.slope)),
      ),
      slopeDbPerDecade: intervalOf(AT.slope, Number),
      cellSpreadDb: Math.abs(model.pathLoss.cellSpreadDb),
      meanDecades,
      cellOffsetsDb: new Map([...cells].map(([id, ofCell]) => [id, cellLikelihood(ofCell, model).trendDb])),
    },
  };
}

/** Keeps the search finite where the data says nothing. It is negligible where it says anything. */
function restraint(point: number[], anyUnlisted: boolean): number {
  const slope = point.length > AT.slope ? ((point[AT.slope] - 35) / 50) ** 2 : ((point[AT.range] - 5) / 4) ** 2;
  const unused = anyUnlisted ? 0 : point[AT.dropOut] ** 2 + point[AT.stayOut] ** 2;
  return 0.5 * (((point[AT.shadowing] - 1.5) / 3) ** 2 + ((point[AT.decorrelation] - 1.5) / 4) ** 2 + slope) + unused;
}

function mapped(centre: number, spread2: number, valueAt: (coordinate: number) => number = Number): Interval {
  const half = spread2 > 0 ? Z_95 * Math.sqrt(spread2) : Number.POSITIVE_INFINITY;
  return { mean: valueAt(centre), low: valueAt(centre - half), high: valueAt(centre + half) };
}

/** The inverse of the cost's second derivatives along some axes: the covariance of a maximum-likelihood estimate. */
function inverseCurvature(cost: (point: number[]) => number, best: number[], steps: number[], axes: number[]): Matrix {
  const nudges = steps.map((step) => step / 10);
  const curvature = Matrix.zeros(axes.length, axes.length);
  for (const [row, one] of axes.entries()) {
    for (const [column, other] of axes.slice(0, row + 1).entries()) {
      const at = (first: number, second: number): number =>
        cost(best.map((value, axis) => value + nudges[axis] * (first * +(axis === one) + second * +(axis === other))));
      const second = (at(1, 1) - at(1, -1) - at(-1, 1) + at(-1, -1)) / (4 * nudges[one] * nudges[other]);
      curvature.set(row, column, second).set(column, row, second);
    }
  }
  return inverse(curvature, true);
}
