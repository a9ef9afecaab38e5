import { hasWritePermission } from "../../github/permissions.ts";
import { listReactions } from "../../github/reactions.ts";
import { readFindingId } from "../../github/render/inline-comment.ts";
import { listReviewComments } from "../../github/review-comments.ts";
import { findingsOfPull, updateFinding } from "../../store/findings.ts";
import type { PullContext } from "../pull-context.ts";

/** Each voter costs a request, and on a public repository anyone can react. */
export const MAX_VOTERS = 100;

/** Stores the thumbs that people with write permission gave our findings. GitHub sends no event for a reaction. */
export async function recordVotes({ db, api, ref, key }: PullContext): Promise<void> {
  const inline = (await findingsOfPull(db, key)).filter(({ finding }) => finding.placement === "inline");
  if (inline.length === 0) return;
  const ours = (await listReviewComments(api, ref)).filter(
    ({ author, inReplyTo }) => inReplyTo === null && api.isUs(author),
  );
  const comments = new Map(ours.map((comment) => [readFindingId(comment.body), comment]));
  const mayVote = new Map<string, boolean>();

  for (const { id, findingId, votesUp, votesDown } of inline) {
    const comment = comments.get(findingId);
    const reactions = comment?.reactionCount
      ? await listReactions(api, ref, { kind: "review", id: comment.id })
      : [];
    const votes = { votesUp: 0, votesDown: 0 };
    for (const { content, author } of reactions) {
      if (author.isBot || (content !== "+1" && content !== "-1")) continue;
      if (!mayVote.has(author.login) && mayVote.size < MAX_VOTERS)
        mayVote.set(author.login, await hasWritePermission(api, ref, author.login));
      if (mayVote.get(author.login)) votes[content === "+1" ? "votesUp" : "votesDown"]++;
    }
    if (votes.votesUp !== votesUp || votes.votesDown !== votesDown) await updateFinding(db, id, votes);
  }
}
