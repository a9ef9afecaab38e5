import { messageOf } from "../../errors.ts";
import type { PullContext } from "../../jobs/pull-context.ts";
import { saveState } from "../../jobs/recover/save.ts";
import { abandonCheckRun } from "../../jobs/review/check-run.ts";
import { type ReviewOrder, type ReviewOutcome, reviewPull } from "../../jobs/review/review-pull.ts";
import { createRedactor } from "../../redaction.ts";
import type { Result } from "../../review/result.ts";
import { getReview, postedReview, updateReview } from "../../store/reviews.ts";
import { sanitizeLine } from "../../text/markdown.ts";
import { shorten } from "../../text/phrases.ts";
import { terminalText } from "../../text/terminal.ts";

const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** Reviews and posts where nothing will retry, so neither a failure nor a signal may leave a check run in progress. */
export async function reviewOnce(context: PullContext, order: ReviewOrder): Promise<ReviewOutcome> {
  const stopping = new AbortController();
  const stop = (): void => stopping.abort(new Error("The run was stopped before the review finished."));
  for (const signal of SIGNALS) process.once(signal, stop);
  try {
    const outcome = await reviewPull(
      { ...context, signal: AbortSignal.any([context.signal, stopping.signal]) },
      order,
    );
    if (outcome.kind === "published") await saveState(context);
    return outcome;
  } catch (error) {
    const { redact } = createRedactor(context.runtime.environment);
    await abandon(context, order.reviewId, redact(messageOf(error))).catch((failure: unknown) =>
      console.error(
        terminalText(`tribunal: The check run could not be ended: ${redact(messageOf(failure))}`),
      ),
    );
    throw error;
  } finally {
    for (const signal of SIGNALS) process.off(signal, stop);
  }
}

async function abandon(context: PullContext, reviewId: string, error: string): Promise<void> {
  const row = await getReview(context.db, reviewId);
  if (row?.state !== "running" && row?.state !== "publishing") return;
  // A stored result stays owed, for a database that lasts.
  if (row.state === "running")
    await updateReview(context.db, reviewId, { state: "failed", error, finishedAt: Date.now() });
  const summary = sanitizeLine(shorten(error, 500));
  await abandonCheckRun(context, row, { state: "failure", title: "The review failed", summary });
}

export async function describePost({ db, key }: PullContext, result: Result): Promise<string> {
  const posted = await postedReview(db, key, "last");
  return `${posted?.reviewId === result.id ? "Posted" : "Nothing new to post; the last review is"} ${posted?.postUrl}`;
}
