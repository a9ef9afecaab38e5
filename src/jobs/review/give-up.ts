import { tellOnce } from "../../github/own-posts.ts";
import { getReview, startReview, updateReview } from "../../store/reviews.ts";
import { sanitizeLine } from "../../text/markdown.ts";
import { shorten } from "../../text/phrases.ts";
import { announceFailed } from "../notify/announce.ts";
import type { PullContext } from "../pull-context.ts";
import type { ReviewPayload } from "../pull-jobs.ts";
import { abandonCheckRun } from "./check-run.ts";

/** Makes a review that keeps failing visible: in the database, on its check run, and once on the pull request. */
export async function giveUp(
  context: PullContext,
  { reviewId, trigger, headSha }: ReviewPayload & { reviewId: string },
  error: string,
): Promise<void> {
  const { db, api, ref, key } = context;
  const url = `${api.host.webUrl}/${key.repository}/pull/${key.pullNumber}`;
  const row =
    (await getReview(db, reviewId)) ??
    (await startReview(db, { ...key, reviewId, trigger, headSha, url, title: "", author: "" }));
  if (row.state === "published" || row.state === "cancelled") return;
  // A stored result stays owed: the next job for this pull request posts it first.
  await updateReview(db, reviewId, {
    state: row.state === "publishing" ? row.state : "failed",
    error,
    finishedAt: Date.now(),
  });
  await announceFailed(context.runtime, { ...row, error }, "internal_error");

  const text = `Tribunal could not finish reviewing ${row.headSha.slice(0, 7)}, so do not take its silence for approval. Comment \`/review\` to try again.\n\nThe last error: ${sanitizeLine(shorten(error, 500))}`;
  await abandonCheckRun(context, row, { state: "failure", title: "The review failed", summary: text });
  await tellOnce(api, ref, reviewId, text);
}
