import { updateComment } from "../../github/comments.ts";
import { ownVerdictReviews } from "../../github/own-posts.ts";
import { findPosted, type PostedReview, postReview, type ReviewDraft } from "../../github/post-review.ts";
import { MAX_BODY_CHARACTERS } from "../../github/posts.ts";
import { renderInlineComment } from "../../github/render/inline-comment.ts";
import { readManifest, withManifest } from "../../github/render/manifest.ts";
import { renderReviewBody } from "../../github/render/review-body.ts";
import { withStaleMarker } from "../../github/render/status-notes.ts";
import { verdictLine } from "../../github/render/verdict-text.ts";
import { updateReview as editReview, type NewReview } from "../../github/reviews.ts";
import { isBlocking, type Result } from "../../review/result.ts";
import { postedReview, type ReviewRow, resultOf, updateReview } from "../../store/reviews.ts";
import { link } from "../../text/markdown.ts";
import type { PullContext } from "../pull-context.ts";
import { MAX_STATE_LENGTH } from "../recover/state.ts";
import { issueLinks } from "./issues.ts";
import type { Publication } from "./publication.ts";

/** Posts the review if it has something new to say, and brings the earlier post up to date either way. */
export async function publishPost(
  context: PullContext,
  stored: ReviewRow,
  result: Result,
  publication: Publication,
  previous: ReviewRow | undefined,
): Promise<ReviewRow> {
  const { db, api, ref, key } = context;
  const { output } = publication;
  const earlierRow = await postedReview(db, key, output.updateSummary ? "first" : "last");
  const earlier = earlierRow && (await findPosted(api, ref, ({ id }) => id === earlierRow.postId));
  const summary = output.updateSummary ? earlier : undefined;

  const issues = await issueLinks(context);
  // A command adds its state to the post afterwards.
  const forState = context.runtime.queue ? 0 : MAX_STATE_LENGTH;
  const render = (refused: string[], reserve = forState): string =>
    renderReviewBody(result, { ...publication, issues, refused, reserve });
  const draft: ReviewDraft = {
    headSha: stored.headSha,
    event: eventFor(result, context),
    inline: result.findings.filter(({ placement, carried }) => placement === "inline" && !carried),
    comment: (finding, { oneClick }) =>
      renderInlineComment(finding, { oneClick, issue: issues[finding.id], fixPrompt: output.fixPrompt }),
    body: ({ refused, short }) =>
      summary && refused.length === 0
        ? withManifest(`${verdictLine(result)}. ${link("The summary", summary.url)} is up to date.`, result)
        : render(refused, short ? MAX_BODY_CHARACTERS * 0.75 : forState),
    isThis: ({ id, body }) => id !== earlier?.id && readManifest(body)?.reviewId === result.id,
  };

  const needsPost =
    draft.inline.length > 0 ||
    (isBlocking(result.verdict) && !(previous?.verdict && isBlocking(previous.verdict))) ||
    (!summary && hasNews(result, stored, previous)) ||
    (draft.event === "APPROVE" && (await approvalLapsed(context, previous)));
  const posted = needsPost && stored.postId === null ? await postReview(api, ref, draft) : null;
  const row = posted ? await updateReview(db, result.id, { postId: posted.id, postUrl: posted.url }) : stored;

  if (summary) await editPost(context, summary, render([]));
  else if (earlier && earlierRow && (row.postUrl !== null || earlierRow.headSha !== row.headSha)) {
    // The SHA comes from our database: after a force-push GitHub shows an old review on the new commit.
    await editPost(
      context,
      earlier,
      withStaleMarker(earlier.body, { oldSha: earlierRow.headSha, newSha: row.headSha, url: row.postUrl }),
    );
  }
  return row;
}

/** GitHub's approval can satisfy branch protection, so it is sent only where the operator says so. */
function eventFor({ verdict }: Result, { runtime }: PullContext): NewReview["event"] {
  if (isBlocking(verdict)) return "REQUEST_CHANGES";
  return verdict === "approve" && runtime.settings.TRIBUNAL_APPROVE ? "APPROVE" : "COMMENT";
}

function hasNews(result: Result, { trigger }: ReviewRow, previous: ReviewRow | undefined): boolean {
  if (!previous || trigger === "command" || result.findings.some(({ carried }) => !carried)) return true;
  // That a review could not finish is news, and so is that it now could.
  return result.gaps.length > 0 !== resultOf(previous).gaps.length > 0;
}

async function approvalLapsed({ api, ref }: PullContext, previous: ReviewRow | undefined): Promise<boolean> {
  const ours = await ownVerdictReviews(api, ref);
  // Where GitHub has only ever let us comment, trying again at each push would only add noise.
  return ours.length === 0 ? previous?.verdict !== "approve" : ours.at(-1)?.state !== "APPROVED";
}

export async function editPost({ api, ref }: PullContext, post: PostedReview, body: string): Promise<void> {
  if (body === post.body) return;
  await (post.kind === "review"
    ? editReview(api, ref, post.id, body)
    : updateComment(api, ref, post.id, body));
}
