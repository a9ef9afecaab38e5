import { z } from "zod";
import type { GitHubApi } from "./api.ts";
import { call, listAll } from "./calls.ts";
import { onStatus } from "./errors.ts";
import { type Post, postFields, toPost } from "./posts.ts";
import { inPull, inRepository, type PullRef, type RepositoryRef } from "./refs.ts";

const TIMELINE = "/repos/{owner}/{repo}/issues/{number}/comments";
const COMMENT = "/repos/{owner}/{repo}/issues/comments/{id}";

/** A comment on the timeline of a pull request or an issue. */
export interface Comment extends Post {
  createdAt: string;
}

const commentSchema = postFields
  .extend({ created_at: z.string() })
  .transform((raw): Comment => ({ ...toPost(raw), createdAt: raw.created_at }));

export function listComments(api: GitHubApi, ref: PullRef): Promise<Comment[]> {
  return listAll(api, `GET ${TIMELINE}`, inPull(ref), commentSchema);
}

export function createComment(api: GitHubApi, ref: PullRef, body: string): Promise<Comment> {
  return call(api, `POST ${TIMELINE}`, { ...inPull(ref), body }, commentSchema);
}

/** Null if someone deleted the comment. */
export function updateComment(
  api: GitHubApi,
  ref: RepositoryRef,
  id: number,
  body: string,
): Promise<Comment | null> {
  return call(api, `PATCH ${COMMENT}`, { ...inRepository(ref), id, body }, commentSchema).catch(
    onStatus([404], null),
  );
}
