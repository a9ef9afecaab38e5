import { z } from "zod";
import type { GitHubApi } from "./api.ts";
import { call, listAll } from "./calls.ts";
import { onStatus } from "./errors.ts";
import { type Post, postFields, toPost } from "./posts.ts";
import { inPull, inRepository, type PullRef, type RepositoryRef } from "./refs.ts";

const COMMENTS = "/repos/{owner}/{repo}/pulls/{number}/comments";

export interface ReviewComment extends Post {
  /** The first comment of its thread, for a reply. */
  inReplyTo: number | null;
  path: string;
  /** The last line of its range today; null once it is outdated. */
  line: number | null;
  /** Saves a request for the reactions of a comment that has none. */
  reactionCount: number;
}

const reviewCommentSchema = postFields
  .extend({
    in_reply_to_id: z.number().nullish(),
    path: z.string(),
    line: z.number().nullish(),
    reactions: z.object({ total_count: z.number() }).optional(),
  })
  .transform(
    (raw): ReviewComment => ({
      ...toPost(raw),
      inReplyTo: raw.in_reply_to_id ?? null,
      path: raw.path,
      line: raw.line ?? null,
      reactionCount: raw.reactions?.total_count ?? 0,
    }),
  );

export function listReviewComments(api: GitHubApi, ref: PullRef): Promise<ReviewComment[]> {
  return listAll(api, `GET ${COMMENTS}`, inPull(ref), reviewCommentSchema);
}

/** Null if someone deleted the comment. */
export function updateReviewComment(
  api: GitHubApi,
  ref: RepositoryRef,
  id: number,
  body: string,
): Promise<ReviewComment | null> {
  const route = "PATCH /repos/{owner}/{repo}/pulls/comments/{id}";
  return call(api, route, { ...inRepository(ref), id, body }, reviewCommentSchema).catch(
    onStatus([404], null),
  );
}

/** `id` is the thread's first comment: GitHub takes no reply to a reply. */
export function replyToReviewComment(
  api: GitHubApi,
  ref: PullRef,
  id: number,
  body: string,
): Promise<ReviewComment> {
  return call(api, `POST ${COMMENTS}/{id}/replies`, { ...inPull(ref), id, body }, reviewCommentSchema);
}
