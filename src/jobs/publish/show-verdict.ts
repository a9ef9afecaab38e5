import { ownVerdictReviews } from "../../github/own-posts.ts";
import { renderCheckRun } from "../../github/render/check-run.ts";
import { dismissReview, type Review } from "../../github/reviews.ts";
import { isBlocking, type Result } from "../../review/result.ts";
import { postedReview, type ReviewRow } from "../../store/reviews.ts";
import type { PullContext } from "../pull-context.ts";
import { setCheckRun } from "../review/check-run.ts";
import { issueLinks } from "./issues.ts";
import { publicationOf } from "./publication.ts";

/** Makes the check run show the verdict, and withdraws those of our reviews that now say otherwise. */
export async function showVerdict(context: PullContext, row: ReviewRow, result: Result): Promise<void> {
  const { db, api, ref, key } = context;
  const publication = publicationOf(row);
  const outcomes = [];
  for (const review of await ownVerdictReviews(api, ref)) {
    const reason = whyWithdrawn(review.state, result);
    if (reason) outcomes.push(await dismissReview(api, ref, review.id, reason));
  }
  const refusal =
    "Branch protection keeps Tribunal from dismissing its earlier review. Someone with that right has to.";
  const notices = outcomes.includes("forbidden") ? [...result.notices, refusal] : result.notices;

  const { conclusion, ...text } = renderCheckRun(
    { ...result, notices },
    {
      ...publication,
      issues: await issueLinks(context),
      reviewUrl: row.postUrl ?? (await postedReview(db, key, "last"))?.postUrl,
    },
  );
  await setCheckRun(context, row, { state: conclusion, ...text });
}

function whyWithdrawn(state: Review["state"], { verdict }: Result): string | null {
  if (state === "CHANGES_REQUESTED" && !isBlocking(verdict)) return "No blocking finding is left.";
  return state === "APPROVED" && verdict !== "approve" ? "The latest review does not approve." : null;
}
