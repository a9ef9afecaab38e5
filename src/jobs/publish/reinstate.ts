import { noteAbout, ownVerdictReviews, withTopic } from "../../github/own-posts.ts";
import { postReview } from "../../github/post-review.ts";
import { getPull } from "../../github/pulls.ts";
import { verdictLine } from "../../github/render/verdict-text.ts";
import type { Result } from "../../review/result.ts";
import type { PullContext } from "../pull-context.ts";

/** Requests changes again after a decision was withdrawn, since GitHub cannot undo a dismissal. */
export async function reinstateBlock({ api, ref }: PullContext, result: Result): Promise<void> {
  const last = (await ownVerdictReviews(api, ref)).at(-1);
  if (!last || last.state === "CHANGES_REQUESTED") return;
  // GitHub refuses a review of a commit that was force-pushed away, as the reviewed one may be.
  const { state, headSha } = await getPull(api, ref);
  if (state !== "open") return;
  const topic = `reinstated:${last.id}`;
  await postReview(api, ref, {
    headSha,
    event: "REQUEST_CHANGES",
    inline: [],
    comment: () => "",
    body: () =>
      withTopic(`${verdictLine(result)}. A decision was withdrawn, so its finding counts again.`, topic),
    isThis: (post) => noteAbout(api, [post], topic) !== undefined,
  });
}
