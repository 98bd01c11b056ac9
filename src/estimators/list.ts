import { z } from "zod";
import { Average } from "./average.js";
import type { Estimator } from "./estimator.js";
import { filterKSchema, Layer3Filter } from "./layer3.js";
import { LeastSquares } from "./least-squares.js";

interface Tuning {
  window: number;
  filterK: number;
}

const ESTIMATORS = {
  avg: ({ window }: Tuning): Estimator => new Average(window),
  ls: ({ window }: Tuning): Estimator => new LeastSquares("ls", window),
  els: ({ window }: Tuning): Estimator => new LeastSquares("els", window),
  gels: ({ window }: Tuning): Estimator => new LeastSquares("gels", window),
  l3: ({ filterK }: Tuning): Estimator => new Layer3Filter(filterK),
};
export type EstimatorName = keyof typeof ESTIMATORS;

export const estimatorSchema = z.strictObject({
  estimator: z
    .enum(Object.keys(ESTIMATORS) as EstimatorName[])
    .default("avg")
    .describe("What smooths the levels"),
  window: z.int().min(1).max(1000).default(4).describe("Samples in the window of avg, ls, els and gels"),
  filterK: filterKSchema,
});
export type EstimatorParameters = z.output<typeof estimatorSchema>;

export function createEstimator(parameters: EstimatorParameters): Estimator {
  return ESTIMATORS[parameters.estimator](parameters);
}
