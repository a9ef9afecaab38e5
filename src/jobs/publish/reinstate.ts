import { noteAbout, withTopic } from "../../github/own-posts.ts";
import { postReview } from "../../github/post-review.ts";
import { verdictLine } from "../../github/render/verdict-text.ts";
import { listReviews } from "../../github/reviews.ts";
import type { Result } from "../../review/result.ts";
import type { ReviewRow } from "../../store/reviews.ts";
import type { PullContext } from "../pull-context.ts";

/** Requests changes again after a decision was withdrawn, since GitHub cannot undo a dismissal. */
export async function reinstateBlock(
  { api, ref }: PullContext,
  row: ReviewRow,
  result: Result,
): Promise<void> {
  const ours = (await listReviews(api, ref)).filter(
    ({ author, state }) => api.isUs(author) && state !== "COMMENTED",
  );
  const last = ours.at(-1);
  if (last?.state !== "DISMISSED") return;
  const topic = `reinstated:${last.id}`;
  await postReview(api, ref, {
    headSha: row.headSha,
    event: "REQUEST_CHANGES",
    inline: [],
    comment: () => "",
    body: () =>
      withTopic(`${verdictLine(result)}. A decision was withdrawn, so its finding counts again.`, topic),
    isThis: (post) => noteAbout(api, [post], topic) !== undefined,
  });
}
