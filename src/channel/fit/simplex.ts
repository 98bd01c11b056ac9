const TOLERANCE = 0.01;
const STEPS_PER_DIMENSION = 150;

interface Vertex {
  point: number[];
  value: number;
}

/** A minimum by Nelder and Mead's simplex, begun a second time from its first answer, since a simplex can collapse. */
export function minimise(cost: (point: number[]) => number, start: number[], steps: number[]): number[] {
  const first = descend(cost, start, steps);
  return descend(
    cost,
    first,
    steps.map((step) => step / 4),
  );
}

function descend(cost: (point: number[]) => number, start: number[], steps: number[]): number[] {
  const vertexAt = (point: number[]): Vertex => {
    const value = cost(point);
    return { point, value: Number.isNaN(value) ? Number.POSITIVE_INFINITY : value };
  };
  const size = start.length;
  let simplex = [start, ...steps.map((step, axis) => start.with(axis, start[axis] + step))].map(vertexAt);
  for (let step = 0; ; step++) {
    simplex.sort((one, other) => one.value - other.value);
    const [best, worst] = [simplex[0], simplex[size]];
    if (worst.value - best.value < TOLERANCE || step === STEPS_PER_DIMENSION * size) return best.point;
    const kept = simplex.slice(0, size);
    const centre = start.map((_, axis) => kept.reduce((total, { point }) => total + point[axis], 0) / size);
    const along = (factor: number): Vertex => vertexAt(between(centre, worst.point, factor));
    let next = along(-1);
    if (next.value < best.value) next = lower(next, along(-2));
    else if (next.value >= simplex[size - 1].value) {
      const contracted = along(next.value < worst.value ? -0.5 : 0.5);
      if (contracted.value >= Math.min(next.value, worst.value)) {
        simplex = simplex.map((vertex) => (vertex === best ? best : vertexAt(between(best.point, vertex.point, 0.5))));
        continue;
      }
      next = contracted;
    }
    simplex[size] = next;
  }
}

function between(from: number[], to: number[], share: number): number[] {
  return from.map((value, axis) => value + share * (to[axis] - value));
}

function lower(one: Vertex, other: Vertex): Vertex {
  return other.value < one.value ? other : one;
}
