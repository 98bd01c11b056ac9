import { RandomStream } from "../math/random.js";

const WAVES = 128;
const GROUND_PURPOSE = 0x67726e64;

/**
 * A field of unit variance over the plane with correlation exp(-distance / decorrelation), as a sum of plane waves.
 * Their wave numbers k follow that correlation's spectrum, Pr[K <= k] = 1 - 1 / sqrt(1 + (k d)^2), one to a stratum.
 * Being a function of position, it is the same at any speed, in either direction and on any route.
 */
export function groundField(seed: number, index: number, decorrelationM: number): (xM: number, yM: number) => number {
  const random = new RandomStream(seed, index, GROUND_PURPOSE);
  const waves = Array.from({ length: WAVES }, (_, wave) => {
    const perM = Math.sqrt((WAVES / (wave + random.uniform())) ** 2 - 1) / decorrelationM;
    const heading = 2 * Math.PI * random.uniform();
    return { east: perM * Math.cos(heading), north: perM * Math.sin(heading), phase: 2 * Math.PI * random.uniform() };
  });
  return (xM, yM) => {
    let total = 0;
    for (const { east, north, phase } of waves) total += Math.cos(east * xM + north * yM + phase);
    return total * Math.sqrt(2 / WAVES);
  };
}
