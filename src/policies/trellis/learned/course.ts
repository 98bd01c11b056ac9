import { toPlane } from "../../../trace/geometry.js";
import type { GeoPosition, Position } from "../../../trace/trace.js";

const GAIN = 0.25;
const PROBE_DEG = 1e-4;

/** The plane of a route memory: a scenario's own, or the globe at the scale of an origin. */
export class Plane {
  readonly eastMPerDeg: number;
  readonly northMPerDeg: number;

  constructor(readonly origin: GeoPosition | undefined) {
    const from = origin ?? { latitudeDeg: 0, longitudeDeg: 0 };
    const to = { latitudeDeg: from.latitudeDeg + PROBE_DEG, longitudeDeg: from.longitudeDeg + PROBE_DEG };
    this.eastMPerDeg = toPlane(to, from).xM / PROBE_DEG;
    this.northMPerDeg = toPlane(to, from).yM / PROBE_DEG;
  }
}

/** Where a terminal is on a plane, which way it heads and how fast, smoothed over about four samples. */
export class Course {
  /** NaN without a position on this plane. */
  xM = Number.NaN;
  yM = Number.NaN;
  /** The heading as a unit vector; (0, 0) until the terminal has moved. */
  east = 0;
  north = 0;
  /** The distance of the last sample, and the smoothed distance a sample. */
  movedM = 0;
  stepM = 0;
  private eastM = 0;
  private northM = 0;
  private steps = 0;

  constructor(private readonly plane: Plane) {}

  get known(): boolean {
    return this.east !== 0 || this.north !== 0;
  }

  follow(position: Position | undefined, restarted: boolean): void {
    const lastXM = this.xM;
    const lastYM = this.yM;
    this.place(position);
    const eastM = this.xM - lastXM;
    const northM = this.yM - lastYM;
    if (restarted || Number.isNaN(eastM)) {
      this.east = this.north = this.eastM = this.northM = this.movedM = this.stepM = this.steps = 0;
      return;
    }
    this.movedM = Math.sqrt(eastM * eastM + northM * northM);
    this.steps = Math.min(this.steps + 1, 1 / GAIN);
    this.stepM += (this.movedM - this.stepM) / this.steps;
    if (this.movedM === 0) return;
    this.eastM += GAIN * (eastM - this.eastM);
    this.northM += GAIN * (northM - this.northM);
    const lengthM = Math.sqrt(this.eastM * this.eastM + this.northM * this.northM) || 1;
    this.east = this.eastM / lengthM;
    this.north = this.northM / lengthM;
  }

  private place(position: Position | undefined): void {
    const { origin, eastMPerDeg, northMPerDeg } = this.plane;
    this.xM = Number.NaN;
    this.yM = Number.NaN;
    if (!position) return;
    if ("xM" in position) {
      if (origin) return;
      this.xM = position.xM;
      this.yM = position.yM;
    } else if (origin) {
      const eastDeg = position.longitudeDeg - origin.longitudeDeg;
      this.xM = (eastDeg - 360 * Math.round(eastDeg / 360)) * eastMPerDeg;
      this.yM = (position.latitudeDeg - origin.latitudeDeg) * northMPerDeg;
    }
  }
}
