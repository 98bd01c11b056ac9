import { z } from "zod";
import { REASONS, type Reason } from "../policies/policy.js";

/** The first four answer a report that was taken; the rest leave the engine as it was. */
export const STATUSES = ["stay", "handover", "pending", "shadow", "repeated", "late", "invalid", "full"] as const;
export type Status = (typeof STATUSES)[number];

/** How a handover of the policy's, or of the network's, compared with what the other did. */
export const OUTCOMES = ["agreed", "other-cell", "network-stayed", "network-alone"] as const;
export type Outcome = (typeof OUTCOMES)[number];

const reasonSchema = z.enum(Object.keys(REASONS) as Reason[]);

export const answerSchema = z.object({
  status: z.enum(STATUSES),
  terminal: z.string().optional().describe("Left out only where an invalid report names none"),
  timeS: z.number().optional().describe("The report's time"),
  from: z.string().optional().describe("With `handover`: the report's serving cell"),
  to: z.string().optional().describe("With `handover`: the cell to move to"),
  reason: reasonSchema.optional(),
  candidate: z.string().optional().describe("The neighbour that came closest, or won"),
  advantageDb: z.number().optional().describe("By how much the candidate beats the serving cell"),
  marginDb: z.number().optional().describe("By how much it has to; left out where no advantage would do"),
  events: z
    .array(
      z.object({
        timeS: z.number(),
        from: z.string(),
        to: z.string(),
        reason: reasonSchema,
        marginDb: z.number().optional(),
      }),
    )
    .optional()
    .describe("The policy's handovers since the last report, at their own times, as a comparison lists them"),
  pending: z.string().optional().describe("The target of earlier advice that the network has not yet carried out"),
  outcome: z.enum(OUTCOMES).optional().describe("What this report shows of the network against the policy"),
  error: z.string().optional().describe("Why the report was not taken"),
});
/** The engine's reply to one report. Act on it only if its `status` is "handover". */
export type Answer = z.output<typeof answerSchema>;
