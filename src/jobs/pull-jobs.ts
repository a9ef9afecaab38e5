import { z } from "zod";
import type { PullKey } from "../store/pull-requests.ts";
import { TRIGGERS } from "../store/tables/reviews.ts";
import { type JobKind, type NewJob, newJob } from "./job.ts";
import { type PullTarget, targetSchema } from "./pull-context.ts";

const reviewPayloadSchema = targetSchema.extend({
  trigger: z.enum(TRIGGERS),
  full: z.boolean(),
  /** The head that prompted it. */
  headSha: z.string(),
  /** It stands in for a review that a push cut short. */
  takesOver: z.boolean().optional(),
});
export type ReviewPayload = z.infer<typeof reviewPayloadSchema>;

export const REVIEW_JOB: JobKind<ReviewPayload> = { name: "review", payload: reviewPayloadSchema };
/** Brings the verdict up to date after a decision. */
export const SETTLE_JOB: JobKind<PullTarget> = { name: "settle", payload: targetSchema };
export const CLOSE_JOB: JobKind<PullTarget> = { name: "close", payload: targetSchema };

export function laneOf({ repository, pullNumber }: PullKey): string {
  return `reviews:${repository}#${pullNumber}`;
}

/** All jobs that write a pull request's review share its lane, so they run one at a time. */
export function pullJob<Payload extends PullTarget>(
  kind: JobKind<Payload>,
  payload: NoInfer<Payload>,
  key: string,
  delayMs = 0,
): NewJob {
  const { repository, installationId } = payload;
  return newJob(kind, payload, {
    key,
    lane: laneOf(payload),
    tenant: { installationId, repository },
    runAt: new Date(Date.now() + delayMs),
  });
}

/** The one job that reviews a newer head in place of a review that was cancelled. */
export function takeOverJob(payload: ReviewPayload, cancelledId: string, delayMs = 0): NewJob {
  return pullJob(REVIEW_JOB, { ...payload, takesOver: true }, `after:${cancelledId}`, delayMs);
}
