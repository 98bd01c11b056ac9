import type { Measurement } from "../trace/measurement.js";

/** Smooths the level of every listed cell. */
export interface Estimator {
  /** By slot, after `update`; -Infinity for an empty slot. */
  readonly estimateDbm: Float64Array;
  /** It needs the measurement's distances. */
  readonly usesPlace: boolean;
  update(measurement: Measurement): void;
  /** Drops every cell's window. Only GELS has it. */
  restart?(): void;
}
