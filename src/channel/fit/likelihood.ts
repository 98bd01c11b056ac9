import { fastNormalCdf } from "../../math/normal.js";
import type { Track } from "./tracks.js";

/** Large against any level's spread, so that the first level alone places a trend. */
const UNKNOWN_DB2 = 1e4;
/** A usual path loss, 37 dB a decade, in dB for each factor e of distance. */
const USUAL_LOSS_DB = 16;
const LOG_ROOT_TWO_PI = 0.5 * Math.log(2 * Math.PI);

/** level = intercept - slope x decades + trend + shadowing + noise. */
export interface LevelModel {
  shadowingDb: number;
  /** In the unit of the tracks' steps. */
  decorrelation: number;
  noiseDb2: number;
  /** A terminal does not measure every cell that is strong enough: the chances that it stops, and goes on not to. */
  dropOut: number;
  stayOut: number;
  /** With sites, the trend is a constant for each cell, with this spread. */
  pathLoss?: { interceptDbm: number; slopeDbPerDecade: number; cellSpreadDb: number };
  /**
   * Without, it bends as path loss does: at a range r from a site, its gradient is about 16 dB / r and changes by as
   * much over a length r. The trend's own level tells r, given this range at this level.
   */
  freeTrend?: { range: number; atDbm: number };
}

/**
 * The negative log-likelihood of one cell's tracks, less a constant, by a Kalman filter on trend, gradient and shadowing, with the
 * trend that it ends on. A sample that leaves the cell out counts too, as a level below the list's cut (a Tobit
 * update, by matching moments): otherwise only the highs of weak cells are seen, and the shadowing comes out small.
 */
export function cellLikelihood(tracks: readonly Track[], model: LevelModel): { cost: number; trendDb: number } {
  const { decorrelation, noiseDb2, dropOut, stayOut, pathLoss, freeTrend } = model;
  const { interceptDbm = 0, slopeDbPerDecade = 0, cellSpreadDb = 0 } = pathLoss ?? {};
  const shadowingDb2 = model.shadowingDb ** 2;
  // 1 / r, limited so that the trend stays slower than the shadowing.
  const nearness = (levelDbm: number): number =>
    freeTrend
      ? Math.min(1 / decorrelation, Math.exp((levelDbm - freeTrend.atDbm) / USUAL_LOSS_DB) / freeTrend.range)
      : 0;
  let cost = 0;
  let trend = 0;
  // Covariances of (t)rend, (g)radient and (s)hadowing.
  let tt = cellSpreadDb ** 2;
  let [lastStep, memory] = [0, 1];
  for (const { entered, step, listed, levelDbm, decades } of tracks) {
    if (!pathLoss) [trend, tt] = [levelDbm[0], UNKNOWN_DB2];
    let [gradient, shadowing, tg, ts, gs] = [0, 0, 0, 0, 0];
    let gg = (USUAL_LOSS_DB * nearness(trend)) ** 2;
    let ss = pathLoss && entered ? UNKNOWN_DB2 : shadowingDb2;
    let unmeasured = 0;
    for (let at = 0; at < step.length; at++) {
      const length = step[at];
      if (length !== lastStep) {
        memory = Math.exp(-length / decorrelation);
        lastStep = length;
      }
      const near = nearness(trend);
      const bending = USUAL_LOSS_DB * USUAL_LOSS_DB * near * near * near;
      trend += length * gradient;
      shadowing *= memory;
      tt += length * (2 * tg + length * (gg + (bending * length) / 3));
      tg += length * (gg + (bending * length) / 2);
      gg += bending * length;
      ts = memory * (ts + length * gs);
      gs *= memory;
      ss = memory * memory * (ss - shadowingDb2) + shadowingDb2;

      const [withTrend, withGradient, withShadowing] = [tt + ts, tg + gs, ts + ss];
      const variance = withTrend + withShadowing + noiseDb2;
      const surprise = levelDbm[at] - (interceptDbm - slopeDbPerDecade * decades[at] + trend + shadowing);
      // The first and minus the second derivative of the log-likelihood by the predicted level.
      let pull = surprise / variance;
      let firmness = 1 / variance;
      unmeasured = dropOut + unmeasured * (stayOut - dropOut);
      if (listed[at]) {
        cost += 0.5 * (Math.log(variance / (1 - unmeasured) ** 2) + surprise * pull);
        unmeasured = 0;
      } else {
        const spread = Math.sqrt(variance);
        const z = surprise / spread;
        const chance = unmeasured + (1 - unmeasured) * fastNormalCdf(z);
        const hazard = ((1 - unmeasured) * Math.exp(-0.5 * z * z - LOG_ROOT_TWO_PI)) / chance;
        cost -= Math.log(chance);
        unmeasured /= chance;
        pull = -hazard / spread;
        firmness = (hazard * (z + hazard)) / variance;
      }
      trend += withTrend * pull;
      gradient += withGradient * pull;
      shadowing += withShadowing * pull;
      tt -= withTrend * withTrend * firmness;
      tg -= withTrend * withGradient * firmness;
      ts -= withTrend * withShadowing * firmness;
      gg -= withGradient * withGradient * firmness;
      gs -= withGradient * withShadowing * firmness;
      ss -= withShadowing * withShadowing * firmness;
    }
  }
  return { cost, trendDb: trend };
}
