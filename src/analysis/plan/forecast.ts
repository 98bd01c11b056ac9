import type { Profile } from "../profile.js";

/**
 * The probabilities that a search for margins works on. Here an outage stands at the sample of the decision that it is
 * scored on, so `delaySamples` before its own.
 */
export interface Forecast {
  /** Begins a pass along the route with these margins. */
  load(marginsDb: Float64Array): Profile;
  /**
   * For each candidate margin at `sample`, in rising order: the probabilities from that sample on, for at most `horizon`
   * samples and up to a part that is the same for all candidates.
   */
  respond(sample: number, candidatesDb: readonly number[], horizon: number): Profile[];
  /** Fixes the margin at `sample`. A pass does so for every sample in turn. */
  commit(sample: number, marginDb: number): void;
}
