import { UsageError } from "../../errors.ts";
import { getPull } from "../../github/pulls.ts";
import type { PullContext } from "../../jobs/pull-context.ts";
import { withBudget } from "../../jobs/review/budget.ts";
import { withRepository } from "../../jobs/review/open-repository.ts";
import { gatherRequest } from "../../jobs/review/request.ts";
import { cancelRunning, reviewPull } from "../../jobs/review/review-pull.ts";
import type { Result } from "../../review/result.ts";
import { review } from "../../review/review.ts";
import { newReviewId } from "../../review/review-id.ts";
import { postedReview } from "../../store/reviews.ts";
import { withPullRequest } from "../pull-request.ts";
import { reportConfigProblems } from "./config-problems.ts";
import type { ReviewInputs } from "./local.ts";

export function reviewRemotely(url: string, post: boolean, inputs: ReviewInputs): Promise<Result> {
  return withPullRequest(url, inputs.environment, "if present", (context) =>
    (post ? reviewAndPost : preview)(context, inputs),
  );
}

/** Reads the whole pull request, under the team's decisions, and writes nothing. */
async function preview(
  context: PullContext,
  { profile, override, scannerReports, onProgress }: ReviewInputs,
): Promise<Result> {
  const pull = await getPull(context.api, context.ref);
  return withRepository(context, pull, { profile, override }, async (repository) => {
    reportConfigProblems(repository.config.problems, override);
    const request = await gatherRequest(context, pull, repository, {
      reviewId: newReviewId(),
      scannerReports,
    });
    const memory = { ...request.memory, earlier: [], previous: null };
    return withBudget(context, (budget) => review({ ...request, memory, budget, onProgress }));
  });
}

async function reviewAndPost(context: PullContext, inputs: ReviewInputs): Promise<Result> {
  const outcome = await reviewPull(context, {
    ...inputs,
    reviewId: newReviewId(),
    trigger: "manual",
    full: false,
    onConfig: ({ problems }) => reportConfigProblems(problems, inputs.override),
  }).catch(async (error: unknown) => {
    // Nothing will retry, so no check run may be left in progress. The first error is the one to report.
    if (!(error instanceof UsageError)) await cancelRunning(context, "The command failed.").catch(() => {});
    throw error;
  });
  if (outcome.kind !== "published")
    throw new Error(`${outcome.reason} Nothing was posted: run the command again.`);
  const posted = await postedReview(context.db, context.key, "last");
  const isNew = posted?.reviewId === outcome.result.id;
  console.error(`${isNew ? "Posted" : "Nothing new to post; the last review is"} ${posted?.postUrl}`);
  return outcome.result;
}
