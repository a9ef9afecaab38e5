import { z } from "zod";
import { tellOnce } from "../../github/own-posts.ts";
import { getPull } from "../../github/pulls.ts";
import { getReview, lastPublished, type ReviewRow, startReview, updateReview } from "../../store/reviews.ts";
import type { Trigger } from "../../store/tables/reviews.ts";
import { shortSha } from "../../text/phrases.ts";
import { noticeHandler, withLastError } from "../failure-notice.ts";
import type { JobContext, JobHandler, JobKind } from "../job.ts";
import { announceFailed } from "../notify/announce.ts";
import { finishPublishing } from "../publish/publish.ts";
import { type PullContext, type PullTarget, targetSchema } from "../pull-context.ts";
import { pullJob, takeOverJob } from "../pull-jobs.ts";
import type { Queue } from "../queue/queue.ts";
import type { Runtime } from "../runtime.ts";
import type { Services } from "../services.ts";
import { abandonCheckRun } from "./check-run.ts";

const payloadSchema = targetSchema.extend({ reviewId: z.string() });
type Payload = z.infer<typeof payloadSchema>;
const FAILED_REVIEW_JOB: JobKind<Payload> = { name: "failed-review", payload: payloadSchema };

/** Several of these can stand for one head, and any review of that head satisfies them all. */
const ONCE_A_HEAD: Trigger[] = ["opened", "push", "label"];

/** Records that a review failed, without needing GitHub, and leaves a job that tells the pull request. */
export async function giveUp(
  runtime: Runtime,
  queue: Queue,
  review: PullTarget & Pick<ReviewRow, "reviewId" | "trigger" | "headSha">,
  error: string,
): Promise<void> {
  const { repository, pullNumber, installationId, reviewId, trigger, headSha } = review;
  const key = { repository, pullNumber };
  const url = runtime.github ? `${runtime.github.host.webUrl}/${repository}/pull/${pullNumber}` : "";
  const failed = await queue.transaction(async (trx, enqueue) => {
    const { state } =
      (await getReview(trx, reviewId)) ??
      (await startReview(trx, { ...key, reviewId, trigger, headSha, url, title: "", author: "" }));
    if (state === "published" || state === "cancelled") return null;
    const finishedAt = Date.now();
    await enqueue([
      pullJob(FAILED_REVIEW_JOB, { ...key, installationId, reviewId }, `${reviewId}:${finishedAt}`),
    ]);
    // A stored result stays owed: the next job for this pull request posts it first.
    return updateReview(trx, reviewId, {
      state: state === "publishing" ? state : "failed",
      error,
      finishedAt,
    });
  });
  if (failed) await announceFailed(runtime, failed, "internal_error");
}

export function failedReviewHandler(services: Services): JobHandler {
  return noticeHandler(FAILED_REVIEW_JOB, services, (context, job) => tell(context, services.queue, job));
}

async function tell(
  context: PullContext,
  queue: Queue,
  { payload, log }: JobContext<Payload>,
): Promise<void> {
  const { db, api, ref } = context;
  await finishPublishing(context).catch((err: unknown) =>
    log.warn({ err }, "The review still cannot be posted"),
  );
  const row = await getReview(db, payload.reviewId);
  if (row?.state === "cancelled") {
    // A push overtook the stored result, and the job that would have followed it up is parked.
    const { headSha } = await getPull(api, ref);
    await queue.enqueue([
      takeOverJob({ ...context.target, trigger: row.trigger, full: false, headSha }, row.reviewId),
    ]);
  }
  if (row?.state !== "failed" && row?.state !== "publishing") return;
  if (await isMadeGood(context, row)) {
    const summary = "Another review took its place.";
    return abandonCheckRun(context, row, { state: "cancelled", title: "Cancelled", summary });
  }

  const text = withLastError(
    `Tribunal could not finish reviewing ${shortSha(row.headSha)}, so do not take its silence for approval. Comment \`/review\` to try again.`,
    row.error ?? "",
  );
  const topic = `failed:${ONCE_A_HEAD.includes(row.trigger) ? row.headSha : row.reviewId}`;
  // Each is tried even where GitHub refuses the other.
  await abandonCheckRun(context, row, {
    state: "failure",
    title: "The review failed",
    summary: text,
  }).finally(() => tellOnce(api, ref, topic, text));
}

async function isMadeGood({ db, key }: PullContext, failed: ReviewRow): Promise<boolean> {
  const last = await lastPublished(db, key);
  if (!last) return false;
  const sameHead = ONCE_A_HEAD.includes(failed.trigger) && last.headSha === failed.headSha;
  return sameHead || last.createdAt > failed.createdAt;
}
