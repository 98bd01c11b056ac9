import type { LevelFit } from "../../channel/fit/maximum.js";
import type { ScenarioInput } from "../../channel/scenario.js";
import { routeLengthM } from "../../channel/waypoints.js";
import { logScoring, typicalIntervalS } from "../../evaluation/settings.js";
import { positionAt, toPlane } from "../../trace/geometry.js";
import { sliceTrace } from "../../trace/slice.js";
import { evenSubset } from "../../trace/subset.js";
import type { Position, Trace } from "../../trace/trace.js";

type PointM = [number, number];

const MOST_ROUTE_SAMPLES = 20_000;
const MOST_SCORED_SAMPLES = 200_000;
/** About the error of a fix. */
const ROUTE_TOLERANCE_M = 3;
const LEAST_OFFSET_DB = 0.5;

/** The fitted channel on the longest drive's route, with every fitted cell. Undefined without path loss. */
export function fittedScenario(inputs: string[], traces: readonly Trace[], fit: LevelFit): ScenarioInput | undefined {
  const { pathLoss } = fit;
  if (!pathLoss) return undefined;
  const routes = traces.flatMap((trace) => routeOf(sliceTrace(trace, 0, MOST_ROUTE_SAMPLES)) ?? []);
  if (routes.length === 0) return undefined;
  const { name, origin, waypointsM, lengthM, durationS } = routes.reduce((best, route) =>
    route.lengthM > best.lengthM ? route : best,
  );
  const sites = new Map(traces.flatMap(({ cells }) => cells.filter(({ site }) => site).map((cell) => [cell.id, cell])));
  // A scenario cannot have levels that rise with distance; the line is then levelled at the distances seen.
  const slopeDbPerDecade = within(pathLoss.slopeDbPerDecade.mean, 0, 200);
  const interceptDbm =
    pathLoss.interceptDbm.mean + (slopeDbPerDecade - pathLoss.slopeDbPerDecade.mean) * pathLoss.meanDecades;
  const cells = [...pathLoss.cellOffsetsDb].flatMap(([id, offsetDb]) => {
    const { site, carrier } = sites.get(id) ?? {};
    const positionM = site && onPlane(site, origin);
    const channel =
      Math.abs(offsetDb) < LEAST_OFFSET_DB ? undefined : { interceptDbm: within(interceptDbm + offsetDb, -200, 200) };
    return positionM ? [{ id, positionM, carrier, channel }] : [];
  });
  const sampled = evenSubset(traces, MOST_SCORED_SAMPLES);
  const { thresholdDbm, delaySamples } = logScoring(sampled);
  const zero =
    "xM" in origin
      ? ""
      : ` [0, 0] is at latitude ${origin.latitudeDeg.toFixed(6)}, longitude ${origin.longitudeDeg.toFixed(6)}.`;
  return {
    version: 1,
    name: `fitted to ${inputs[0]}`.slice(0, 200),
    description: `Fitted to ${inputs.length > 1 ? `${inputs.length} logs` : "one log"}. The route is that of ${name.slice(0, 200)}, at its mean speed.${zero}`,
    cells,
    route: { waypointsM, speedMps: within(lengthM / durationS, 0.01, 10_000) },
    sampleIntervalS: Math.min(3600, Math.max(0.001, typicalIntervalS(sampled))),
    channel: {
      interceptDbm: within(interceptDbm, -200, 200),
      slopeDbPerDecade,
      shadowingDb: within(fit.shadowingDb.mean, 0, 50),
      decorrelationM: within(fit.decorrelation.mean, 0.01, 1e6),
      noiseDb: within(fit.noiseDb.mean, 0, 50),
    },
    outageThresholdDbm: thresholdDbm,
    delaySamples,
  };
}

function routeOf(
  trace: Trace,
): { name: string; origin: Position; waypointsM: PointM[]; lengthM: number; durationS: number } | undefined {
  const fixes = Array.from(trace.timeS, (timeS, sample) => ({ timeS, position: positionAt(trace, sample) })).filter(
    ({ position }) => position,
  );
  const origin = fixes[0]?.position;
  if (!origin) return undefined;
  const points = fixes
    .map(({ position }) => position && onPlane(position, origin))
    .filter((point) => point !== undefined);
  const waypointsM = simplified(points);
  const lengthM = routeLengthM(waypointsM);
  const durationS = fixes[fixes.length - 1].timeS - fixes[0].timeS;
  return lengthM > 0 ? { name: trace.name, origin, waypointsM, lengthM, durationS } : undefined;
}

/** A plane keeps its own coordinates. */
function onPlane(position: Position, origin: Position): PointM | undefined {
  const plane = "xM" in position ? "xM" in origin && position : !("xM" in origin) && toPlane(position, origin);
  return plane ? [Math.round(plane.xM * 10) / 10, Math.round(plane.yM * 10) / 10] : undefined;
}

/** The corners of a path (Douglas and Peucker). */
function simplified(points: PointM[]): PointM[] {
  const kept = new Set([0, points.length - 1]);
  const spans = [[0, points.length - 1]];
  for (const [first, last] of spans) {
    let [farthest, farthestM] = [-1, ROUTE_TOLERANCE_M];
    for (let at = first + 1; at < last; at++) {
      const awayM = distanceToLegM(points[at], points[first], points[last]);
      if (awayM > farthestM) [farthest, farthestM] = [at, awayM];
    }
    if (farthest < 0) continue;
    kept.add(farthest);
    spans.push([first, farthest], [farthest, last]);
  }
  return points.filter((_, at) => kept.has(at));
}

function distanceToLegM([x, y]: PointM, [fromX, fromY]: PointM, [toX, toY]: PointM): number {
  const [east, north] = [toX - fromX, toY - fromY];
  const share = Math.min(
    1,
    Math.max(0, ((x - fromX) * east + (y - fromY) * north) / (east * east + north * north) || 0),
  );
  return Math.hypot(x - fromX - share * east, y - fromY - share * north);
}

/** To a hundredth. */
function within(value: number, least: number, most: number): number {
  return Math.min(most, Math.max(least, Math.round(value * 100) / 100));
}
