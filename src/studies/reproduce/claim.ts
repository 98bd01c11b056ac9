export type Verdict = "holds" | "holds in part" | "does not hold";

/** A statement of the paper, in our words, and what this run found. */
export interface Claim {
  /** Stays the same from run to run. */
  id: string;
  statement: string;
  verdict: Verdict;
  evidence: string;
}

/** A claim holds if all its checks pass, and in part if some do. */
export function claim(id: string, statement: string, checks: readonly boolean[], evidence: string): Claim {
  const verdict = checks.every(Boolean) ? "holds" : checks.some(Boolean) ? "holds in part" : "does not hold";
  return { id, statement, verdict, evidence };
}

export const listed = (values: readonly number[], decimals: number): string =>
  values.map((value) => value.toFixed(decimals)).join(", ");

export const rises = (values: readonly number[], slack = 0): boolean =>
  values.slice(1).every((value, at) => value > values[at] - slack);
export const falls = (values: readonly number[], slack = 0): boolean => rises(values.toReversed(), slack);

export function meanDistance(values: readonly number[], others: readonly number[]): number {
  return values.reduce((total, value, at) => total + Math.abs(value - others[at]), 0) / values.length;
}
