import { z } from "zod";
import type { GitHubApi } from "./api.ts";
import { type Author, authorSchema } from "./authors.ts";
import { listAll } from "./calls.ts";
import { onStatus } from "./errors.ts";
import { inRepository, type RepositoryRef } from "./refs.ts";

type Emoji = "+1" | "-1" | "laugh" | "confused" | "heart" | "hooray" | "rocket" | "eyes";

/** Timeline comments and review comments are numbered apart. */
export interface CommentRef {
  kind: "timeline" | "review";
  id: number;
}

export interface Reaction {
  content: string;
  author: Author;
}

const reactionSchema = z
  .object({ content: z.string(), user: authorSchema })
  .transform(({ content, user }): Reaction => ({ content, author: user }));

function pathOf({ kind }: CommentRef): string {
  return `/repos/{owner}/{repo}/${kind === "timeline" ? "issues" : "pulls"}/comments/{id}/reactions`;
}

/** Safe to repeat: GitHub keeps one reaction of a kind for each user. False if the comment is gone or closed to us. */
export function addReaction(
  api: GitHubApi,
  ref: RepositoryRef,
  comment: CommentRef,
  content: Emoji,
): Promise<boolean> {
  return api
    .request(
      `POST ${pathOf(comment)}`,
      { ...inRepository(ref), id: comment.id, content },
      { repeatable: true },
    )
    .then(() => true, onStatus([403, 404], false));
}

/** A deleted comment has none. */
export function listReactions(api: GitHubApi, ref: RepositoryRef, comment: CommentRef): Promise<Reaction[]> {
  const parameters = { ...inRepository(ref), id: comment.id };
  return listAll(api, `GET ${pathOf(comment)}`, parameters, reactionSchema).catch(
    onStatus<Reaction[]>([404], []),
  );
}
