import { tellOnce } from "../../github/own-posts.ts";
import { newReviewId } from "../../review/review-id.ts";
import { getPullRow, notePull } from "../../store/pull-requests.ts";
import { getReview, lastPublished } from "../../store/reviews.ts";
import { type JobHandler, jobHandler, RetryAt } from "../job.ts";
import { openPullContext, type PullContext } from "../pull-context.ts";
import { REVIEW_JOB, type ReviewPayload, takeOverJob } from "../pull-jobs.ts";
import { patiently, type Services } from "../services.ts";
import { giveUp } from "./give-up.ts";
import { reviewPull } from "./review-pull.ts";

export function reviewHandler({ runtime, queue }: Services): JobHandler {
  return jobHandler(REVIEW_JOB, {
    pool: "reviews",
    run: patiently(async ({ payload, key, signal, log }) => {
      const context = await openPullContext(await runtime(), payload, signal);
      const { trigger, full } = payload;
      const reviewId = newReviewId(key);
      if (!(await getReview(context.db, reviewId))) {
        if (await isCovered(context, payload)) return;
        if (trigger === "push") await sitOutBurst(context, payload);
      }

      const onUnkept = (err: unknown): void => log.warn({ err }, "A model's answer could not be kept");
      const outcome = await reviewPull(context, { reviewId, trigger, full, onUnkept });
      if (outcome.kind === "published") {
        const { verdict, findings, usage, ms } = outcome.result;
        log.info({ ...context.key, reviewId, verdict, findings: findings.length, usage, ms }, "Reviewed");
        return;
      }
      log.info({ ...context.key, reason: outcome.reason }, "Not reviewed");
      if (outcome.kind === "skipped" && trigger === "command") {
        await tellOnce(context.api, context.ref, reviewId, `Tribunal did not review this. ${outcome.reason}`);
      }
      // The push has its own job, but that may be lost or filtered out, and this review is still owed.
      if (outcome.kind === "outdated" && outcome.pull.state === "open" && trigger !== "upload") {
        await notePull(context.db, context.key, outcome.pull);
        const next = { ...payload, headSha: outcome.pull.headSha };
        const delay = context.runtime.settings.TRIBUNAL_PUSH_DELAY_MS;
        await queue.enqueue([takeOverJob(next, reviewId, delay)]);
      }
    }),
    onParked: async ({ payload, key, error }) =>
      giveUp(await runtime(), queue, { ...payload, reviewId: newReviewId(key) }, error),
  });
}

/** Whether a later push has made the job needless: it outdates an upload, and its review stands in for one cut short. */
async function isCovered(
  { db, key }: PullContext,
  { trigger, takesOver, full, headSha }: ReviewPayload,
): Promise<boolean> {
  if (trigger === "upload") return ((await getPullRow(db, key))?.headSha ?? headSha) !== headSha;
  return Boolean(takesOver) && !full && (await lastPublished(db, key))?.headSha === headSha;
}

/** An overtaken push waits for quiet. It cannot just give way, since the later push's webhook may be lost. */
async function sitOutBurst({ db, key, runtime }: PullContext, { headSha }: ReviewPayload): Promise<void> {
  const row = await getPullRow(db, key);
  if (!row || row.headSha === headSha) return;
  const quietAt = row.updatedAt + runtime.settings.TRIBUNAL_PUSH_DELAY_MS;
  if (quietAt > Date.now()) throw new RetryAt(new Date(quietAt), "More pushes are arriving.");
}
