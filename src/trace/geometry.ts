import type { GeoPosition, PlanePosition, Position, Trace } from "./trace.js";

const EQUATOR_RADIUS_M = 6_378_137;
const ECCENTRICITY_SQUARED = 6.69437999014e-3;
const RADIANS_PER_DEGREE = Math.PI / 180;

/** Metres east and north of `origin`, from the WGS 84 radii of curvature at the mean latitude. For tens of km. */
export function toPlane(position: GeoPosition, origin: GeoPosition): PlanePosition {
  const latitude = ((position.latitudeDeg + origin.latitudeDeg) / 2) * RADIANS_PER_DEGREE;
  const flattening = 1 - ECCENTRICITY_SQUARED * Math.sin(latitude) ** 2;
  const normalRadiusM = EQUATOR_RADIUS_M / Math.sqrt(flattening);
  const meridianRadiusM = (normalRadiusM * (1 - ECCENTRICITY_SQUARED)) / flattening;
  const eastDeg = position.longitudeDeg - origin.longitudeDeg;
  return {
    xM: (eastDeg - 360 * Math.round(eastDeg / 360)) * RADIANS_PER_DEGREE * normalRadiusM * Math.cos(latitude),
    yM: (position.latitudeDeg - origin.latitudeDeg) * RADIANS_PER_DEGREE * meridianRadiusM,
  };
}

/** NaN where one position is on the globe and the other on a plane. */
export function distanceM(from: Position, to: Position): number {
  if ("xM" in from) return "xM" in to ? Math.hypot(to.xM - from.xM, to.yM - from.yM) : Number.NaN;
  if ("xM" in to) return Number.NaN;
  const { xM, yM } = toPlane(to, from);
  return Math.hypot(xM, yM);
}

export function positionAt(trace: Trace, sample: number): Position | undefined {
  const latitudeDeg = trace.latitudeDeg?.[sample] ?? Number.NaN;
  const longitudeDeg = trace.longitudeDeg?.[sample] ?? Number.NaN;
  if (!Number.isNaN(latitudeDeg + longitudeDeg)) return { latitudeDeg, longitudeDeg };
  const xM = trace.xM?.[sample] ?? Number.NaN;
  const yM = trace.yM?.[sample] ?? Number.NaN;
  return Number.isNaN(xM + yM) ? undefined : { xM, yM };
}

/** Follows a terminal's fixes. Without a new fix it stays at the last one. */
export class Odometer {
  position: Position | undefined = undefined;
  /** NaN before the first fix. */
  travelledM = Number.NaN;

  moveTo(fix: Position | undefined): void {
    if (!fix) return;
    this.travelledM = this.position ? this.travelledM + (distanceM(this.position, fix) || 0) : 0;
    this.position = fix;
  }
}
