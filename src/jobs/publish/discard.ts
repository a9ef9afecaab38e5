import { findPosted } from "../../github/post-review.ts";
import { getPull, type Pull } from "../../github/pulls.ts";
import { readManifest } from "../../github/render/manifest.ts";
import { undoResult } from "../../store/findings.ts";
import { type ReviewRow, resultOf, updateReview } from "../../store/reviews.ts";
import type { PullContext } from "../pull-context.ts";
import { abandonCheckRun } from "../review/check-run.ts";

const REASON = "A newer commit was pushed.";

/**
 * Cancels a stored result that a push overtook before it was posted, so that the next review reports its findings
 * on code that is still there. Gives the pull request as it is now, or null if the result stands.
 */
export async function discardIfOvertaken(context: PullContext, stored: ReviewRow): Promise<Pull | null> {
  const { db, api, ref, key } = context;
  if (stored.postId !== null) return null;
  const pull = await getPull(api, ref);
  if (pull.headSha === stored.headSha) return null;
  if (await findPosted(api, ref, ({ body }) => readManifest(body)?.reviewId === stored.reviewId)) return null;

  await abandonCheckRun(context, stored, { state: "cancelled", title: "Cancelled", summary: REASON });
  await db.transaction().execute(async (trx) => {
    await undoResult(trx, key, resultOf(stored));
    const ending = { state: "cancelled", error: REASON, finishedAt: Date.now() } as const;
    await updateReview(trx, stored.reviewId, { ...ending, verdict: null, result: null });
  });
  return pull;
}
