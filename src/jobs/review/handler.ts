import { tellOnce } from "../../github/own-posts.ts";
import { newReviewId } from "../../review/review-id.ts";
import { getPullRow, notePull } from "../../store/pull-requests.ts";
import { getReview } from "../../store/reviews.ts";
import { type JobHandler, jobHandler } from "../job.ts";
import { openPullContext } from "../pull-context.ts";
import { pullJob, REVIEW_JOB } from "../pull-jobs.ts";
import { patiently, type Services } from "../services.ts";
import { giveUp } from "./give-up.ts";
import { reviewPull } from "./review-pull.ts";

export function reviewHandler({ runtime, queue }: Services): JobHandler {
  return jobHandler(REVIEW_JOB, {
    pool: "reviews",
    run: patiently(async ({ payload, key, signal, log }) => {
      const context = await openPullContext(await runtime(), payload, signal);
      const { trigger, full, headSha } = payload;
      const reviewId = newReviewId(key);
      // In a burst, each push has a job of its own, and only the last one's has anything to do.
      const overtaken =
        trigger === "push" && (await getPullRow(context.db, context.key))?.headSha !== headSha;
      if (overtaken && !(await getReview(context.db, reviewId))) return;

      const outcome = await reviewPull(context, { reviewId, trigger, full });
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
      if (outcome.kind === "outdated" && outcome.pull.state === "open") {
        await notePull(context.db, context.key, outcome.pull);
        const next = { ...payload, headSha: outcome.pull.headSha };
        const delay = context.runtime.settings.TRIBUNAL_PUSH_DELAY_MS;
        await queue.enqueue([pullJob(REVIEW_JOB, next, `after:${reviewId}`, delay)]);
      }
    }),
    onParked: patiently(async ({ payload, key, signal, error }) =>
      giveUp(
        await openPullContext(await runtime(), payload, signal),
        { ...payload, reviewId: newReviewId(key) },
        error,
      ),
    ),
  });
}
