import { z } from "zod";
import type { GitHubApi } from "./api.ts";
import { call, listAll } from "./calls.ts";
import { onStatus } from "./errors.ts";
import { type Post, postFields, toPost } from "./posts.ts";
import { inPull, inRepository, type PullRef, type RepositoryRef } from "./refs.ts";

const COMMENTS = "/repos/{owner}/{repo}/pulls/{number}/comments";

export interface ReviewComment extends Post {
  reviewId: number | null;
  /** The first comment of its thread, for a reply. */
  inReplyTo: number | null;
  path: string;
  /** The last line of its range today; null once it is outdated. */
  line: number | null;
  createdAt: string;
  /** Saves a request for the reactions of a comment that has none. */
  reactionCount: number;
}

const reviewCommentSchema = postFields
  .extend({
    pull_request_review_id: z.number().nullable(),
    in_reply_to_id: z.number().nullish(),
    path: z.string(),
    line: z.number().nullish(),
    created_at: z.string(),
    reactions: z.object({ total_count: z.number() }).optional(),
  })
  .transform(
    (raw): ReviewComment => ({
      ...toPost(raw),
      reviewId: raw.pull_request_review_id,
      inReplyTo: raw.in_reply_to_id ?? null,
      path: raw.path,
      line: raw.line ?? null,
      createdAt: raw.created_at,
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

/** A thread on a whole file, which a review's own comments cannot start. */
export function createFileComment(
  api: GitHubApi,
  ref: PullRef,
  { headSha, path, body }: { headSha: string; path: string; body: string },
): Promise<ReviewComment> {
  const parameters = { ...inPull(ref), commit_id: headSha, path, body, subject_type: "file" };
  return call(api, `POST ${COMMENTS}`, parameters, reviewCommentSchema);
}
