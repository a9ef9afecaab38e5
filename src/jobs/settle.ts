import { reconsider } from "../review/reconsider.ts";
import { isBlocking } from "../review/result.ts";
import { decisionsFor } from "../store/decisions.ts";
import { findingsOfPull } from "../store/findings.ts";
import { lastPublished, resultOf, updateReview } from "../store/reviews.ts";
import { demoteNoisyRules } from "./governance/demote.ts";
import { type JobHandler, jobHandler } from "./job.ts";
import { finishPublishing } from "./publish/publish.ts";
import { reinstateBlock } from "./publish/reinstate.ts";
import { retireIssues } from "./publish/retire-issues.ts";
import { showVerdict } from "./publish/show-verdict.ts";
import { openPullContext, type PullContext } from "./pull-context.ts";
import { SETTLE_JOB } from "./pull-jobs.ts";
import { patiently, type Services } from "./services.ts";

export function settleHandler({ runtime }: Services): JobHandler {
  return jobHandler(SETTLE_JOB, {
    pool: "events",
    run: patiently(async ({ payload, signal }) =>
      settle(await openPullContext(await runtime(), payload, signal)),
    ),
  });
}

/** Brings the verdict, the check run and our issues in line with the decisions made since the last review. */
export async function settle(context: PullContext): Promise<void> {
  const { db, key } = context;
  await demoteNoisyRules(context);
  await finishPublishing(context);
  const row = await lastPublished(db, key);
  if (!row) return;
  const open = (await findingsOfPull(db, key))
    .filter(({ state }) => state === "open")
    .map(({ finding }) => finding);
  const decisions = await decisionsFor(
    db,
    key,
    open.map(({ path }) => path),
  );
  const result = reconsider(resultOf(row), open, decisions, key.pullNumber);

  const dismissed = result.suppressed
    .filter(({ decision }) => decision.type === "false_positive")
    .map(({ id }) => id);
  await retireIssues(context, ({ findingId }) => (dismissed.includes(findingId) ? "dismissed" : null));
  if (isBlocking(result.verdict) && row.verdict && !isBlocking(row.verdict))
    await reinstateBlock(context, result);
  await showVerdict(context, row, result);
  await updateReview(db, row.reviewId, { verdict: result.verdict });
}
