import type { Course } from "./course.js";

/** The kernel ends at this many radii. */
const REACH_RADII = 3;
const GRID_BITS = 15;
const GRID_MASK = (1 << GRID_BITS) - 1;

/** Places with a heading, on a grid, so that finding those near a terminal costs the same on any length of route. */
export class Places {
  readonly xM: number[] = [];
  readonly yM: number[] = [];
  readonly east: number[] = [];
  readonly north: number[] = [];
  /** What `findNear` found. */
  readonly near: number[] = [];
  readonly closeness: number[] = [];
  private readonly grid = new Map<number, number[]>();
  readonly reachM: number;

  constructor(radiusM: number) {
    this.reachM = REACH_RADII * radiusM;
  }

  add(xM: number, yM: number, east: number, north: number): void {
    const key = keyOf(Math.floor(xM / this.reachM), Math.floor(yM / this.reachM));
    const square = this.grid.get(key) ?? [];
    square.push(this.xM.length);
    this.grid.set(key, square);
    this.xM.push(xM);
    this.yM.push(yM);
    this.east.push(east);
    this.north.push(north);
  }

  /**
   * Lists the places within reach and returns their number. Closeness is (1 - (d / 3r)^2)^4 x ((1 + cos turn) / 2)^2:
   * about a Gaussian of width r, which falls smoothly to 0 at 3r and in the opposite direction.
   */
  findNear({ xM, yM, east, north }: Course): number {
    const { reachM, near, closeness } = this;
    const column = Math.floor(xM / reachM);
    const row = Math.floor(yM / reachM);
    let count = 0;
    for (let around = 0; around < 9; around++) {
      const square = this.grid.get(keyOf(column - 1 + (around % 3), row - 1 + Math.floor(around / 3)));
      if (!square) continue;
      for (let index = 0; index < square.length; index++) {
        const place = square[index];
        const inside = 1 - ((this.xM[place] - xM) ** 2 + (this.yM[place] - yM) ** 2) / (reachM * reachM);
        const aligned = (1 + east * this.east[place] + north * this.north[place]) / 2;
        if (inside <= 0 || aligned < 1e-6) continue;
        const root = inside * inside * aligned;
        near[count] = place;
        closeness[count++] = root * root;
      }
    }
    return count;
  }
}

/** Squares that lie far apart may share a key, which keeps it a small integer; their distance tells them apart. */
function keyOf(column: number, row: number): number {
  return ((column & GRID_MASK) << GRID_BITS) | (row & GRID_MASK);
}
