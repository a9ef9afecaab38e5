import { getPull } from "../../github/pulls.ts";
import type { PullContext } from "../../jobs/pull-context.ts";
import { catchUp, recover } from "../../jobs/recover/recover.ts";
import { withBudget } from "../../jobs/review/budget.ts";
import { withRepository } from "../../jobs/review/open-repository.ts";
import { gatherRequest } from "../../jobs/review/request.ts";
import type { Result } from "../../review/result.ts";
import { review } from "../../review/review.ts";
import { newReviewId } from "../../review/review-id.ts";
import { withPullRequest } from "../pull-request.ts";
import { findDatabase, warnIfNoDatabase } from "../store.ts";
import { reportConfigProblems } from "./config-problems.ts";
import type { ReviewInputs } from "./local.ts";
import { describePost, reviewOnce } from "./once.ts";

export async function reviewRemotely(url: string, post: boolean, inputs: ReviewInputs): Promise<Result> {
  const database = await findDatabase(inputs.environment);
  // Without DATABASE_URL, a review that finds no database is the usual case, and needs no word.
  if (inputs.environment.DATABASE_URL) warnIfNoDatabase(database, "if present");
  return withPullRequest(url, database, "if present", (context) =>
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
  await recover(context);
  await catchUp(context);
  const outcome = await reviewOnce(context, {
    ...inputs,
    reviewId: newReviewId(),
    trigger: "manual",
    full: false,
    onConfig: ({ problems }) => reportConfigProblems(problems, inputs.override),
  });
  if (outcome.kind !== "published")
    throw new Error(`${outcome.reason} Nothing was posted: run the command again.`);
  console.error(await describePost(context, outcome.result));
  return outcome.result;
}
