/** What the predictor looks at. The order is that of a feature vector. */
export const FEATURES = {
  constant: "1",
  margin: "The level above the threshold",
  linearMargin: "The same in tens of dB, within 20 dB, which suits Gaussian shadowing",
  below: "1 if the level is at or below the threshold",
  recentMargin: "The margin over about the last 2 samples",
  smoothMargin: "The margin over about the last 8 samples",
  bestMargin: "The margin of the strongest cell",
  age: "How long the cell has been listed",
  aboveWeakest: "The gap down to the weakest listed cell",
  behindBest: "The gap up to the strongest cell",
  lead: "The strongest cell's lead over the next",
  shortList: "1 over the number of listed cells",
  repeated: "1 if the level is the same as at the last sample",
  leadShare: "The share of about the last 20 samples at which it was the strongest",
  overtaken: "leadShare times the gap up to the strongest cell",
  known: "Trust in the route memory of this cell ahead, from 0 to 1",
  knownMargin: "margin, times that trust",
  knownLinearMargin: "linearMargin, times that trust",
  knownSmoothMargin: "smoothMargin, times that trust",
  levelAhead: "The remembered margin ahead, less the present one, times that trust",
  linearLevelAhead: "The same for linearMargin",
  changeAhead: "What the remembered change from here to there does to the margin, times that trust",
  listedAhead: "The share of earlier drives that listed the cell ahead, times the trust in the place",
  missingAhead: "The share that did not list it ahead, likewise",
  missingHere: "The share that did not list it here, likewise",
} as const;
export type FeatureName = keyof typeof FEATURES;

export const FEATURE_NAMES = Object.keys(FEATURES) as FeatureName[];
/** Each feature's place in a vector. */
export const AT = Object.fromEntries(FEATURE_NAMES.map((name, at) => [name, at])) as Record<FeatureName, number>;
/** The features from here on come from route memory. They differ by band, and are all 0 off the known route. */
export const FIRST_REMEMBERED = AT.known;

export const WEAK_FEATURES: readonly FeatureName[] = [
  "constant",
  "margin",
  "linearMargin",
  "below",
  "recentMargin",
  "smoothMargin",
  "bestMargin",
  "known",
  "knownMargin",
  "knownLinearMargin",
  "knownSmoothMargin",
  "levelAhead",
  "linearLevelAhead",
  "changeAhead",
];

export const DROP_FEATURES: readonly FeatureName[] = [
  "constant",
  "margin",
  "age",
  "aboveWeakest",
  "behindBest",
  "lead",
  "shortList",
  "repeated",
  "leadShare",
  "overtaken",
  "listedAhead",
  "missingAhead",
  "missingHere",
];

/** asinh(dB / 3): linear near the threshold and logarithmic far from it, as measured levels have heavy tails. */
export function marginOf(aboveThresholdDb: number): number {
  const size = Math.abs(aboveThresholdDb) / 3;
  return Math.sign(aboveThresholdDb) * Math.log(size + Math.sqrt(size * size + 1));
}

export function linearMarginOf(aboveThresholdDb: number): number {
  return Math.min(Math.max(aboveThresholdDb, -20), 20) / 10;
}

export function logistic(logOdds: number): number {
  return 1 / (1 + Math.exp(-logOdds));
}
