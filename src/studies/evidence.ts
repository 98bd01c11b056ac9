import type { Interval } from "../math/statistics.js";

/** Costs are sums of weights, whose rounding must not pass for a difference. */
const TIE = 1e-9;

/** What the interval of a paired difference in cost shows. */
export type Evidence = "gain" | "loss" | "noise" | "too-little-data";

export function evidenceOf(difference: Interval | undefined): Evidence {
  if (!difference) return "too-little-data";
  if (difference.high < -TIE) return "gain";
  return difference.low > TIE ? "loss" : "noise";
}

export function isTie(cost: number, other: number): boolean {
  return Math.abs(cost - other) <= TIE;
}

/** The size of a share for a sentence, whose words give its sign: "4.2%", "23%". */
export function percent(share: number): string {
  return `${Math.abs(100 * share).toFixed(Math.abs(share) < 0.095 ? 1 : 0)}%`;
}

/**
 * The interval of a difference as shares of `base`, to follow "12% less": " (95% interval 8.0% to 16%)", or across zero
 * " (95% interval 28% less to 3.9% more)". Nothing can be saved twice, so a saving ends at 100%.
 */
export function intervalText({ low, high }: Interval, base: number, less: "less" | "fewer" = "less"): string {
  const [from, to] = [low, high].map((end) => percent(Math.max(-1, end / base)));
  if (high < 0) return ` (95% interval ${to} to ${from})`;
  return low < 0 ? ` (95% interval ${from} ${less} to ${to} more)` : ` (95% interval ${from} to ${to})`;
}
