import { forgetAnswers } from "../../store/model-answers.ts";
import {
  lastPublished,
  type ReviewRow,
  resultOf,
  reviewsInState,
  updateReview,
} from "../../store/reviews.ts";
import { announcePublished } from "../notify/announce.ts";
import type { PullContext } from "../pull-context.ts";
import { tellConfigProblems } from "./config-comment.ts";
import { discardIfOvertaken } from "./discard.ts";
import { fileIssues } from "./issues.ts";
import { publishPost } from "./post.ts";
import { publicationOf } from "./publication.ts";
import { retireIssues } from "./retire-issues.ts";
import { showVerdict } from "./show-verdict.ts";
import { syncThreads } from "./threads.ts";

/** Publishes every stored result of the pull request that has not gone out yet and is still of use. */
export async function finishPublishing(context: PullContext): Promise<void> {
  for (const row of await reviewsInState(context.db, context.key, ["publishing"]))
    if (!(await discardIfOvertaken(context, row))) await publish(context, row);
}

/** Each step looks at GitHub before it writes, so all of them can be repeated after a crash. */
export async function publish(context: PullContext, stored: ReviewRow): Promise<void> {
  const { db, key } = context;
  const result = resultOf(stored);
  const publication = publicationOf(stored);
  const previous = await lastPublished(db, key);
  const previousFindings = previous ? resultOf(previous).findings : [];

  if (publication.output.issues === "review") {
    const heldBack = previousFindings.filter(({ verification }) => verification === "unverified");
    const reported = new Set(
      [...result.findings.filter(({ carried }) => !carried), ...heldBack].map(({ id }) => id),
    );
    await fileIssues(
      context,
      stored,
      ({ findingId, issueState }) => reported.has(findingId) || issueState === "closed",
    );
  }
  const row = await publishPost(context, stored, result, publication, previous);
  await syncThreads(context, row.headSha);
  await retireIssues(context, ({ state }) => (state === "open" ? null : "fixed"));
  await tellConfigProblems(context, publication.problems);
  await showVerdict(context, row, result);
  await announcePublished(context, row, previousFindings);

  await db.transaction().execute(async (trx) => {
    await updateReview(trx, row.reviewId, { state: "published", error: null, finishedAt: Date.now() });
    await forgetAnswers(trx, key);
  });
}
