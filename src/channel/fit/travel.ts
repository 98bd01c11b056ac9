import { distanceM, positionAt } from "../../trace/geometry.js";
import type { Position, Trace } from "../../trace/trace.js";

/** Receivers give a fix about once a second. One that is repeated for longer than this is a halt. */
const REPEATED_FIX_S = 2.5;

/** Where the terminal was at each sample. Both are missing before the first fix and after the last. */
export interface Travel {
  position: (Position | undefined)[];
  travelledM: Float64Array;
}

/** Distance grows evenly between two fixes: taken as steps, a repeated fix would look like a halt. */
export function travelOf(trace: Trace): Travel {
  const { timeS } = trace;
  const position = new Array<Position | undefined>(timeS.length).fill(undefined);
  const travelledM = new Float64Array(timeS.length).fill(Number.NaN);
  let last = -1;
  for (let sample = 0; sample < timeS.length; sample++) {
    const fix = positionAt(trace, sample);
    if (!fix) continue;
    const from = position[last];
    const stepM = from ? distanceM(from, fix) : 0;
    if (from && stepM === 0 && timeS[sample] - timeS[last] < REPEATED_FIX_S) continue;
    for (let at = last + 1; at < sample && from; at++) {
      position[at] = from;
      travelledM[at] = travelledM[last] + (stepM * (timeS[at] - timeS[last])) / (timeS[sample] - timeS[last]);
    }
    position[sample] = fix;
    travelledM[sample] = from ? travelledM[last] + stepM : 0;
    last = sample;
  }
  return { position, travelledM };
}
