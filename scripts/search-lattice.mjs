// Prints the generating vector of src/math/lattice.ts. Component by component, it takes the candidate whose worst
// loss against the best candidate, over all sizes from 2^5 to 2^17 points, is least (Cools, Kuo and Nuyens, 2006).
const [LEAST_LEVEL, TOP_LEVEL, DIMENSIONS, CANDIDATES] = [5, 17, 48, 160];
const POINTS = 2 ** TOP_LEVEL;

// The kernel of the Korobov space of smoothness 2 is 2 pi^2 times the second Bernoulli polynomial.
const kernel = Float64Array.from({ length: POINTS }, (_, at) => {
  const x = at / POINTS;
  return 2 * Math.PI ** 2 * (x * x - x + 1 / 6);
});
const product = new Float64Array(POINTS).fill(1);
const factor = (point, component, weight) => 1 + weight * kernel[Math.imul(point, component) & (POINTS - 1)];

function squaredErrors(component, weight) {
  const errors = [];
  let total = product[0] * factor(0, component, weight);
  for (let level = 1; level <= TOP_LEVEL; level++) {
    const stride = POINTS >> level;
    for (let point = stride; point < POINTS; point += 2 * stride) {
      total += product[point] * factor(point, component, weight);
    }
    if (level >= LEAST_LEVEL) errors.push(total / 2 ** level - 1);
  }
  return errors;
}

let state = 1;
function randomOdd() {
  state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
  return (state >>> 8) | 1;
}

const vector = [];
for (let dimension = 0; dimension < DIMENSIONS; dimension++) {
  const weight = 0.5 / (1 + dimension) ** 1.5;
  const candidates = dimension === 0 ? [1] : Array.from({ length: CANDIDATES * (dimension < 8 ? 8 : 1) }, randomOdd);
  const errors = candidates.map((candidate) => squaredErrors(candidate, weight));
  const least = errors[0].map((_, level) => Math.min(...errors.map((row) => row[level])));
  const losses = errors.map((row) => Math.max(...row.map((error, level) => error / least[level])));
  const chosen = candidates[losses.indexOf(Math.min(...losses))];
  for (let point = 0; point < POINTS; point++) product[point] *= factor(point, chosen, weight);
  vector.push(chosen);
}
console.log(vector.join(", "));
