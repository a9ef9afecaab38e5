import { z } from "zod";
import { createComment, listComments } from "./comments.ts";
import type { GitHubClient } from "./connection.ts";
import { createOnce } from "./create-once.ts";
import type { Post } from "./posts.ts";
import type { PullRef } from "./refs.ts";
import { readMarker, withMarker, withoutMarkers } from "./render/marker.ts";
import { listReviews, type Review } from "./reviews.ts";

const NOTE = "note";

/** With a person's token, their own words and ours share a login. Only ours end in a marker. */
export function isOwnPost(
  api: GitHubClient,
  { author, body }: { author: { login: string }; body: string },
): boolean {
  return api.isUs(author) && withoutMarkers(body) !== body.trimEnd().replaceAll("\r\n", "\n");
}

/** Our reviews that approve or request changes, or did until they were dismissed. Oldest first. */
export async function ownVerdictReviews(api: GitHubClient, ref: PullRef): Promise<Review[]> {
  return (await listReviews(api, ref)).filter(
    (review) => isOwnPost(api, review) && review.state !== "COMMENTED" && review.state !== "PENDING",
  );
}

/** `topic` names what a note is about, so that it can be found again. */
export function withTopic(text: string, topic: string): string {
  return withMarker(text, NOTE, topic);
}

export function noteAbout<Note extends Post>(
  api: GitHubClient,
  posts: Note[],
  topic: string,
): Note | undefined {
  return posts.find(({ author, body }) => api.isUs(author) && readMarker(body, NOTE, z.string()) === topic);
}

/** Comments on a pull request or an issue, unless we already have on that topic. `text` must be safe Markdown. */
export function tellOnce(api: GitHubClient, ref: PullRef, topic: string, text: string): Promise<Post> {
  return createOnce({
    find: async () => noteAbout(api, await listComments(api, ref), topic),
    create: () => createComment(api, ref, withTopic(text, topic)),
  });
}
