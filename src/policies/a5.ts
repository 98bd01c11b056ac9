import { z } from "zod";
import { type EventCondition, sumText } from "./event-condition.js";
import { CellOffsets, eventSchema } from "./event-parameters.js";
import { EventPolicy } from "./event-policy.js";
import { type PolicyFamily, TIE_DB } from "./policy.js";

const levelDbm = z.number().min(-200).max(0).optional();

const a5Schema = z.strictObject({
  threshold1Dbm: levelDbm.describe("The serving cell must be below this; 6 dB above the outage threshold if left out"),
  threshold2Dbm: levelDbm.describe("The neighbour must be above this; as threshold 1 if left out"),
  ...eventSchema.shape,
});

/** Mp + Hys < T1 and Mn + Ocn - Hys > T2 (TS 36.331 and 38.331, 5.5.4.6). */
class A5Condition implements EventCondition {
  constructor(
    private readonly threshold1Dbm: number,
    private readonly threshold2Dbm: number,
    private readonly hysteresisDb: number,
  ) {}

  barDbm(servingDbm: number): number {
    const weak = servingDbm + this.hysteresisDb < this.threshold1Dbm - TIE_DB;
    return weak ? this.threshold2Dbm + this.hysteresisDb : Number.POSITIVE_INFINITY;
  }

  describe(servingDbm: number, _servingOffsetDb: number, neighbourDbm: number, neighbourOffsetDb: number): string {
    const serving = `${sumText(servingDbm, this.hysteresisDb)} < ${this.threshold1Dbm}`;
    const neighbour = `${sumText(neighbourDbm, neighbourOffsetDb, -this.hysteresisDb)} > ${this.threshold2Dbm}`;
    const holds = neighbourDbm + neighbourOffsetDb > this.barDbm(servingDbm) + TIE_DB;
    return `Mp + Hys < T1 (${serving}) and Mn + Ocn - Hys > T2 (${neighbour}) ${holds ? "holds" : "fails"}`;
  }
}

export const a5Family: PolicyFamily<typeof a5Schema> = {
  name: "a5",
  summary: "3GPP event A5: the serving cell becomes worse than one threshold and a neighbour better than another",
  schema: a5Schema,
  prepare(parameters, { thresholdDbm }) {
    const { threshold1Dbm = thresholdDbm + 6, threshold2Dbm = threshold1Dbm, hysteresisDb } = parameters;
    const condition = new A5Condition(threshold1Dbm, threshold2Dbm, hysteresisDb);
    const offsets = new CellOffsets(parameters);
    return () => new EventPolicy(parameters, condition, offsets);
  },
};
