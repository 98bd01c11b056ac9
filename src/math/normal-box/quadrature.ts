import { normalDensity, normalInterval } from "../normal.js";
import type { Condition } from "./separation.js";

export interface Estimate {
  probability: number;
  error: number;
}

// The 15-point rule of Kronrod, and the weights of the 7-point rule of Gauss on the same nodes.
const NODES = [
  0.9914553711208126, 0.9491079123427585, 0.8648644233597691, 0.7415311855993945, 0.5860872354676911,
  0.4058451513773972, 0.20778495500789848, 0,
];
const KRONROD = [
  0.022935322010529224, 0.06309209262997856, 0.10479001032225019, 0.14065325971552592, 0.1690047266392679,
  0.19035057806478542, 0.20443294007529889, 0.20948214108472782,
];
const GAUSS = [0, 0.1294849661688697, 0, 0.27970539148927664, 0, 0.3818300505051189, 0, 0.4179591836734694];

/** The density underflows beyond this. */
const REACH = 38.5;
const MOST_STEPS = 200;

interface Panel extends Estimate {
  from: number;
  to: number;
  /** The error that halving the panel can remove. Until `visited`, that is the panel's whole normal mass. */
  ruleError: number;
  visited: boolean;
}

const dot = (slopes: readonly number[], draws: readonly number[]): number =>
  draws.reduce((total, draw, at) => total + slopes[at] * draw, 0);

/** Adaptive quadrature of the stages that follow `draws`, one inside the other. The last is in closed form. */
export function integrateStages(
  stages: readonly Condition[][],
  tolerance: number,
  relativeTolerance: number,
  draws: number[] = [],
): Estimate {
  let [lower, upper] = [-REACH, REACH];
  for (const condition of stages[draws.length]) {
    const offset = dot(condition.slopes, draws);
    lower = Math.max(lower, condition.lower - offset);
    upper = Math.min(upper, condition.upper - offset);
  }
  if (draws.length === stages.length - 1 || lower >= upper)
    return { probability: normalInterval(lower, upper), error: 0 };

  const visit = (from: number, to: number): Panel => {
    const half = (to - from) / 2;
    let [kronrod, gauss, error] = [0, 0, 0];
    for (let node = 0; node < 15; node++) {
      const at = Math.min(node, 14 - node);
      const draw = from + half * (1 + (node < 7 ? -NODES[at] : NODES[at]));
      draws.push(draw);
      const inner = integrateStages(stages, tolerance / 2, relativeTolerance / 2, draws);
      draws.pop();
      const density = half * normalDensity(draw);
      kronrod += KRONROD[at] * density * inner.probability;
      gauss += GAUSS[at] * density * inner.probability;
      error += KRONROD[at] * density * inner.error;
    }
    return { from, to, probability: kronrod, error, ruleError: Math.abs(kronrod - gauss), visited: true };
  };

  const centre = Math.min(Math.max(0, lower), upper);
  const cuts = [...[-12, -6, -2.5, 2.5, 6, 12].map((offset) => centre + offset), ...steepPlaces(stages, draws)];
  const edges = [lower, ...cuts.filter((cut) => cut > lower && cut < upper).sort((a, b) => a - b), upper];
  const panels = edges.slice(1).map((to, at): Panel => {
    const from = edges[at];
    return { from, to, probability: 0, error: 0, ruleError: normalInterval(from, to), visited: false };
  });
  for (let step = -panels.length; ; step++) {
    let [probability, error, ruleError, worst] = [0, 0, 0, 0];
    for (const [at, panel] of panels.entries()) {
      probability += panel.probability;
      error += panel.error;
      ruleError += panel.ruleError;
      if (panel.ruleError > panels[worst].ruleError) worst = at;
    }
    if (step === MOST_STEPS || ruleError <= Math.min(tolerance, relativeTolerance * probability) / 2) {
      return { probability, error: error + ruleError };
    }
    const { from, to, visited } = panels[worst];
    if (visited) panels.splice(worst, 1, visit(from, (from + to) / 2), visit((from + to) / 2, to));
    else panels[worst] = visit(from, to);
  }
}

/**
 * Values of the next variable around which the integrand turns sharply, and which a rule could step over: where a
 * later condition's limit is crossed, and where two such limits meet.
 */
function steepPlaces(stages: readonly Condition[][], draws: readonly number[]): number[] {
  const stage = draws.length;
  const places: number[] = [];
  const add = (offset: number, slope: number, blur: number): void => {
    const [place, width] = [offset / slope, blur / Math.abs(slope)];
    if (!Number.isFinite(place) || width > 0.4) return;
    places.push(
      ...(width > 0 ? [place - 8 * width, place - 3 * width, place + 3 * width, place + 8 * width] : [place]),
    );
  };
  const lines = stages.slice(stage + 1).flatMap((conditions) =>
    conditions.flatMap(({ slopes, lower, upper }) => {
      const [slope, ...later] = [...slopes.slice(stage), 1];
      return [lower, upper]
        .filter(Number.isFinite)
        .map((limit) => ({ offset: limit - dot(slopes, draws), slope, later }));
    }),
  );
  for (const [at, line] of lines.entries()) {
    add(line.offset, line.slope, Math.hypot(...line.later));
    const [share, ...rest] = line.later;
    for (const other of lines.slice(0, at).filter(({ later }) => later.length === 1)) {
      add(line.offset - share * other.offset, line.slope - share * other.slope, Math.hypot(...rest));
    }
  }
  return places;
}
