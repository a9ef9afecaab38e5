import { readReply } from "../../decisions/reply.ts";
import { createOnce } from "../../github/create-once.ts";
import { isOwnPost, noteAbout, withTopic } from "../../github/own-posts.ts";
import {
  listReviewComments,
  type ReviewComment,
  replyToReviewComment,
} from "../../github/review-comments.ts";
import type { PullContext } from "../pull-context.ts";

export interface OwnThread {
  first: ReviewComment;
  /** Oldest first. */
  replies: ReviewComment[];
}

/** The thread that a reply is in, if Tribunal began it. */
export async function ownThreadOf({ api, ref }: PullContext, replyId: number): Promise<OwnThread | null> {
  const comments = await listReviewComments(api, ref);
  const firstId = comments.find(({ id }) => id === replyId)?.inReplyTo;
  const first = comments.find(({ id }) => id === firstId);
  if (!first || !isOwnPost(api, first)) return null;
  const replies = comments.filter(({ inReplyTo }) => inReplyTo === first.id);
  return { first, replies: replies.sort((a, b) => a.id - b.id) };
}

/** Replies in a thread, unless we already have on that topic. `text` must be safe Markdown. */
export function replyOnce(
  { api, ref }: PullContext,
  { first }: OwnThread,
  topic: string,
  text: string,
): Promise<ReviewComment> {
  // Our marker stops counting if the account changes, so the words must not decide either. Quoted ones never do.
  const undecided = readReply(text, new Date()) ? text.replace(/^/gm, "> ") : text;
  return createOnce({
    find: async () => noteAbout(api, await listReviewComments(api, ref), topic),
    create: () => replyToReviewComment(api, ref, first.id, withTopic(undecided, topic)),
  });
}
