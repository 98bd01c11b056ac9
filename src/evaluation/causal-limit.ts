import type { SampledRoute } from "../channel/route.js";
import { normalCdf } from "../math/normal.js";
import { RouteBelief } from "../policies/trellis/scenario/belief.js";
import { PairChain, type Resolution } from "../policies/trellis/scenario/pair-chain.js";
import type { Scoring } from "./settings.js";

const FINE: Resolution = { reach: 4.4, widestStep: 0.16, stepInInnovations: 0.45, mostNodes: 301 };
const COARSE: Resolution = { reach: 4, widestStep: 0.3, stepInInnovations: 0.9, mostNodes: 301 };
/** Multiplications for each of the induction's two tables. */
const MOST_WORK = 3e8;
const TIE = 1e-9;

/** Means for one drive. */
export interface CausalLimit {
  cost: number;
  handovers: number;
  outages: number;
}

/**
 * The least expected cost of any policy that cannot see the future, by backward induction over both shadowings and
 * the serving cell (Veeravalli and Kelly, 1997). It knows the ground's shadowing, as route memory can come to, and
 * with noise it starts from a settled Kalman filter, so no policy knows more.
 *
 * It is undefined unless there are two cells; where their shadowing is correlated and they also have noise or unequal
 * decorrelations; and where the route needs too large a grid. `coarse` is several times quicker, for curves.
 */
export function causalLimit(
  route: SampledRoute,
  scoring: Pick<Scoring, "weight" | "thresholdDbm" | "delaySamples">,
  { coarse = false }: { coarse?: boolean } = {},
): CausalLimit | undefined {
  if (route.links.length !== 2) return undefined;
  const belief = new RouteBelief(withKnownGround(route), scoring);
  for (const resolution of coarse ? [COARSE] : [FINE, COARSE]) {
    const chain = new PairChain(belief, resolution);
    if (!chain.faithful || chain.work * belief.sampleCount > MOST_WORK) continue;
    const { weight } = scoring;
    const startSlot = belief.slotCell.indexOf(route.layout.startCell);
    const { cost, handovers, stayingOutages } = induce(chain, belief.sampleCount, startSlot, weight);
    const outages =
      earlyOutages(belief, startSlot) +
      (weight < 1 ? Math.max(0, cost - weight * handovers) / (1 - weight) : stayingOutages);
    return { cost: weight * handovers + (1 - weight) * outages, handovers, outages };
  }
  return undefined;
}

function withKnownGround(route: SampledRoute): SampledRoute {
  const { groundDb, meanDbm, links, scenario } = route;
  if (!groundDb) return route;
  const rest = Math.sqrt(1 - scenario.channel.groundShare);
  return {
    ...route,
    meanDbm: meanDbm.map((levelDbm, at) => levelDbm + groundDb[at]),
    links: links.map((link) => ({ ...link, shadowingDb: rest * link.shadowingDb })),
  };
}

/** The outages on the start cell before any decision can take effect. */
function earlyOutages(belief: RouteBelief, startSlot: number): number {
  const shadowingDb = Math.sqrt(belief.cells[belief.slotCell[startSlot]].varianceDb2);
  let outages = 0;
  for (let sample = 0; sample < Math.min(belief.delaySamples, belief.sampleCount); sample++) {
    const shortfallDb = belief.thresholdDbm - belief.meanDbm[2 * sample + startSlot];
    outages += shadowingDb > 0 ? normalCdf(shortfallDb / shadowingDb) : +(shortfallDb >= 0);
  }
  return outages;
}

/**
 * Let D be what a path from the start cell costs more than one from the other. Arriving on the start cell costs its
 * path less (D - z)+, so the optimum is the cost of never leaving less the mean of (D - z)+ at every sample, and only
 * differences need tables: one for the cost and one for the handovers in it.
 */
function induce(
  chain: PairChain,
  sampleCount: number,
  startSlot: number,
  weight: number,
): { cost: number; handovers: number; stayingOutages: number } {
  const law = chain.stationary();
  const [laterCost, laterHandovers, cappedCost, cappedHandovers] = [0, 1, 2, 3].map(() => new Float64Array(chain.size));
  const [rows, columns] = chain.parts;
  const sign = startSlot === 0 ? 1 : -1;
  let [saved, handovers, stayingOutages] = [0, 0, 0];
  for (let sample = sampleCount - 1; sample >= 0; sample--) {
    chain.readOutages(sample);
    cappedCost.fill(0);
    cappedHandovers.fill(0);
    for (let row = 0; row < rows.count; row++) {
      const first = rows.node[row] * chain.grids[1].size;
      for (let column = 0; column < columns.count; column++) {
        const at = first + columns.node[column];
        const share = rows.share[row] * columns.share[column];
        const difference = sign * (1 - weight) * (rows.outage[row] - columns.outage[column]) + laterCost[at];
        const move = difference > weight + TIE ? 1 : difference < -weight - TIE ? -1 : 0;
        cappedCost[at] += share * (move === 0 ? difference : move * weight);
        cappedHandovers[at] += share * (move === 0 ? laterHandovers[at] : move);
        stayingOutages += law[at] * share * (startSlot === 0 ? rows.outage[row] : columns.outage[column]);
        if (move <= 0) continue;
        saved += law[at] * share * (difference - weight);
        handovers += law[at] * share * (1 - laterHandovers[at]);
      }
    }
    chain.expect(cappedCost, laterCost);
    chain.expect(cappedHandovers, laterHandovers);
  }
  return { cost: (1 - weight) * stayingOutages - saved, handovers, stayingOutages };
}
