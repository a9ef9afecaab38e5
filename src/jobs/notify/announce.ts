import { createHash } from "node:crypto";
import { composeAlert } from "../../notify/alert.ts";
import { type FailureReason, failedEvent, type OutboundEvent, publishedEvents } from "../../notify/events.ts";
import { readMailSettings } from "../../notify/mail.ts";
import { readReceivers } from "../../notify/webhook.ts";
import type { Result } from "../../review/result.ts";
import { type ReviewRow, resultOf } from "../../store/reviews.ts";
import type { EventOf } from "../events/context.ts";
import { type NewJob, newJob } from "../job.ts";
import { publicationOf } from "../publish/publication.ts";
import type { PullContext } from "../pull-context.ts";
import type { Runtime } from "../runtime.ts";
import { EMAIL_JOB, WEBHOOK_JOB } from "./kinds.ts";

// These only add jobs. Each may be called again after a crash, and then adds the same keys, which changes nothing.

type Tenant = NonNullable<NewJob["tenant"]>;

export async function announcePublished(
  { runtime, target }: PullContext,
  review: ReviewRow,
  previousFindings: Result["findings"],
): Promise<void> {
  if (!runtime.queue) return;
  const result = withKnownCarried(resultOf(review), previousFindings);
  const jobs = publishedEvents(review, result).flatMap((event) =>
    deliveries(runtime, event, review.reviewId, target),
  );
  const alert =
    readMailSettings(runtime.environment) && composeAlert(review, result, publicationOf(review).alerting);
  if (alert) jobs.push(newJob(EMAIL_JOB, alert, { key: review.reviewId, tenant: target }));
  await runtime.queue.enqueue(jobs);
}

/** A finding that waited past the comment cap is new to the pull request, but was announced when it was found. */
function withKnownCarried(result: Result, previousFindings: Result["findings"]): Result {
  const known = new Set(previousFindings.map(({ id }) => id));
  const findings = result.findings.map((one) => (known.has(one.id) ? { ...one, carried: true } : one));
  return { ...result, findings };
}

export async function announceFailed(
  runtime: Runtime,
  review: ReviewRow,
  reason: Exclude<FailureReason, "quorum_failure">,
): Promise<void> {
  const message = reason === "stale_head" ? "A push overtook the review." : (review.error ?? "");
  const tenant = { installationId: null, repository: review.repository };
  await runtime.queue?.enqueue(
    deliveries(runtime, failedEvent(review, reason, message), `${review.reviewId} ${reason}`, tenant),
  );
}

export async function announceInstallation(
  runtime: Runtime,
  { action, installationId, owner, repositories, sender }: EventOf<"installation">,
  deliveryId: string,
): Promise<void> {
  const data = { installation_id: installationId, owner, repositories, sender: sender.login };
  await runtime.queue?.enqueue(
    deliveries(runtime, { event: `installation.${action}`, data }, deliveryId, {
      installationId,
      repository: null,
    }),
  );
}

/** A job for each receiver, so that one which is down causes no repeats for the others. */
function deliveries(
  { environment }: Runtime,
  { event, data }: OutboundEvent,
  cause: string,
  tenant: Tenant,
): NewJob[] {
  return readReceivers(environment).map(({ id: receiverId, host }) => {
    const id = `wh_${createHash("sha256").update(`${event} ${cause} ${receiverId}`).digest("hex").slice(0, 24)}`;
    const body = JSON.stringify({ event, delivered_at: new Date().toISOString(), delivery_id: id, data });
    return newJob(WEBHOOK_JOB, { id, event, receiverId, host, body }, { key: id, tenant });
  });
}
