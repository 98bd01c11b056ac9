import { type Measurement, NO_SLOTS, refreshSlots } from "../trace/measurement.js";

const COUNT = 0;
const NEXT = 1;
// Sums are taken about a recent point, since sum(x^2) - sum(x)^2 / n about zero would cancel badly.
const ORIGIN_X = 2;
const ORIGIN_Y = 3;
const SUM_X = 4;
const SUM_Y = 5;
const SUM_XX = 6;
const SUM_XY = 7;
const SUM_YY = 8;
/** The largest SUM_XX since the sums were built: the scale of their rounding error. */
const PEAK_XX = 9;
const RING = 10;

/**
 * For each slot, the least-squares line through the last `window` points, at a cost that does not depend on the
 * window. The sums are built anew once a window, so they do not drift. `read` puts a slot's fit in the public fields.
 */
export class SlidingFit {
  count = 0;
  meanX = Number.NaN;
  meanY = Number.NaN;
  /** 0 where x has no spread, which makes the line the mean. */
  slope = Number.NaN;
  /** Sum of squares of x about its mean; 0 where that is only rounding. */
  spreadX = Number.NaN;
  /** Sums of squared residuals about the mean and about the line. */
  meanResidual = Number.NaN;
  lineResidual = Number.NaN;
  private state = NO_SLOTS;
  private readonly stride: number;

  constructor(private readonly window: number) {
    this.stride = RING + 2 * window;
  }

  refresh(measurement: Measurement): void {
    this.state = refreshSlots(this.state, this.stride, measurement);
  }

  clear(slot: number): void {
    this.state[slot * this.stride + COUNT] = 0;
    this.state[slot * this.stride + NEXT] = 0;
  }

  add(slot: number, x: number, y: number): void {
    const { state, window } = this;
    const base = slot * this.stride;
    const next = state[base + NEXT] | 0;
    const at = base + RING + 2 * next;
    if (state[base + COUNT] === window) this.accumulate(base, at, -1);
    else state[base + COUNT]++;
    state[at] = x;
    state[at + 1] = y;
    state[base + NEXT] = next + 1 === window ? 0 : next + 1;
    if (next > 0) {
      this.accumulate(base, at, 1);
      return;
    }
    state[base + ORIGIN_X] = x;
    state[base + ORIGIN_Y] = y;
    for (let sum = base + SUM_X; sum <= base + PEAK_XX; sum++) state[sum] = 0;
    for (let point = 1; point < state[base + COUNT]; point++) this.accumulate(base, at + 2 * point, 1);
  }

  read(slot: number): void {
    const { state } = this;
    const base = slot * this.stride;
    this.count = state[base + COUNT] | 0;
    const perPoint = 1 / this.count;
    const x = state[base + SUM_X] * perPoint;
    const y = state[base + SUM_Y] * perPoint;
    const spreadX = state[base + SUM_XX] - x * state[base + SUM_X];
    const covariation = state[base + SUM_XY] - x * state[base + SUM_Y];
    this.meanX = state[base + ORIGIN_X] + x;
    this.meanY = state[base + ORIGIN_Y] + y;
    this.spreadX = spreadX > 1e-11 * state[base + PEAK_XX] + 1e-24 ? spreadX : 0;
    this.slope = this.spreadX > 0 ? covariation / spreadX : 0;
    this.meanResidual = Math.max(0, state[base + SUM_YY] - y * state[base + SUM_Y]);
    this.lineResidual = Math.max(0, this.meanResidual - this.slope * covariation);
  }

  lineAt(x: number): number {
    return this.meanY + this.slope * (x - this.meanX);
  }

  /** ELS's choice, by residual variance. Plain residuals would always choose the line, as the mean is a line too. */
  lineFitsBetter(): boolean {
    return this.count >= 3 && this.lineResidual * (this.count - 1) < this.meanResidual * (this.count - 2);
  }

  private accumulate(base: number, at: number, sign: number): void {
    const { state } = this;
    const x = state[at] - state[base + ORIGIN_X];
    const y = state[at + 1] - state[base + ORIGIN_Y];
    state[base + SUM_X] += sign * x;
    state[base + SUM_Y] += sign * y;
    state[base + SUM_XX] += sign * x * x;
    state[base + SUM_XY] += sign * x * y;
    state[base + SUM_YY] += sign * y * y;
    if (state[base + SUM_XX] > state[base + PEAK_XX]) state[base + PEAK_XX] = state[base + SUM_XX];
  }
}
