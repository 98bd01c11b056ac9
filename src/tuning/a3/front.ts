import type { PolicySpec } from "../../policies/spec.js";
import type { Ledger } from "./ledger.js";
import { a3Spec } from "./setting.js";
import type { Space } from "./space.js";

/** On the data that was searched: totals for logs, means for one drive of a scenario. */
export interface FrontPoint {
  policy: PolicySpec;
  handovers: number;
  outages: number;
}

/** The settings that no other beats on both counts, by rising handovers. The counts are divided by `drives`. */
export function paretoFront(ledger: Ledger, space: Space, parts: readonly number[], drives = 1): FrontPoint[] {
  const points = ledger
    .playedOn(parts)
    .map((entry) => ({ entry, remoteness: space.remoteness(entry.setting), ...ledger.total(entry, parts) }))
    .sort(
      (one, other) =>
        one.handovers - other.handovers || one.outages - other.outages || one.remoteness - other.remoteness,
    );
  const front: typeof points = [];
  for (const point of points)
    if (point.outages < (front.at(-1)?.outages ?? Number.POSITIVE_INFINITY)) front.push(point);
  return front.map(({ entry, handovers, outages }) => ({
    policy: a3Spec(space.parameters(entry.setting)),
    handovers: handovers / drives,
    outages: outages / drives,
  }));
}

/** The points of a front that are the cheapest at some weight: its lower convex hull. */
export function cheapestPoints(front: readonly FrontPoint[]): FrontPoint[] {
  const hull: FrontPoint[] = [];
  const slope = (from: FrontPoint, to: FrontPoint): number =>
    (to.outages - from.outages) / (to.handovers - from.handovers);
  for (const point of front) {
    while (
      hull.length > 1 &&
      slope(hull[hull.length - 2], hull[hull.length - 1]) >= slope(hull[hull.length - 1], point)
    ) {
      hull.pop();
    }
    hull.push(point);
  }
  return hull;
}
