import type { Finding } from "../findings/finding.ts";
import { createComment, listComments } from "./comments.ts";
import type { GitHubClient } from "./connection.ts";
import { createOnce } from "./create-once.ts";
import type { Post } from "./posts.ts";
import type { PullRef } from "./refs.ts";
import {
  createReview,
  deletePendingReview,
  listReviews,
  type NewReview,
  type ReviewRefusal,
  reviewRefusal,
} from "./reviews.ts";

export interface PostedReview extends Post {
  kind: "review" | "comment";
}

export interface ReviewDraft {
  headSha: string;
  event: NewReview["event"];
  inline: Finding[];
  comment(finding: Finding, options: { oneClick: boolean }): string;
  /** `refused` are the ids of findings that have no comment after all, and `short` asks for less text. */
  body(options: { refused: string[]; short: boolean }): string;
  /** Whether one of our own posts is this review. */
  isThis(post: Post): boolean;
}

/** How much of the review GitHub is asked to take. */
interface Form {
  event: NewReview["event"];
  anchors: "ranges" | "lines" | "none" | "plain comment";
  short: boolean;
}

/** Posts a review exactly once. Where GitHub refuses, it asks for less, down to a plain comment that tells everything. */
export async function postReview(api: GitHubClient, ref: PullRef, draft: ReviewDraft): Promise<PostedReview> {
  let form: Form = { event: draft.event, anchors: "ranges", short: false };
  for (;;) {
    try {
      return await createOnce({
        find: () => findPosted(api, ref, draft.isThis),
        create: () => create(api, ref, draft, form),
      });
    } catch (error) {
      const refusal = reviewRefusal(error);
      // A review of a commit that was force-pushed away is of no use in any form.
      if (refusal === null || refusal === "commit_gone") throw error;
      if (refusal === "pending_review" && (await discardOwnDraft(api, ref))) continue;
      const next = stepDown(form, refusal, draft.inline);
      if (!next) throw error;
      form = next;
    }
  }
}

export async function findPosted(
  api: GitHubClient,
  ref: PullRef,
  isWanted: (post: Post) => boolean,
): Promise<PostedReview | undefined> {
  return (await listPosted(api, ref)).find(isWanted);
}

/** The submitted reviews under our name, then the comments, as which a review may have been posted. */
export async function listPosted(api: GitHubClient, ref: PullRef): Promise<PostedReview[]> {
  const [reviews, comments] = await Promise.all([listReviews(api, ref), listComments(api, ref)]);
  const posts: PostedReview[] = [
    ...reviews
      .filter(({ state }) => state !== "PENDING")
      .map((review) => ({ ...review, kind: "review" as const })),
    ...comments.map((comment) => ({ ...comment, kind: "comment" as const })),
  ];
  return posts.filter(({ author }) => api.isUs(author));
}

async function create(
  api: GitHubClient,
  ref: PullRef,
  draft: ReviewDraft,
  { event, anchors, short }: Form,
): Promise<PostedReview> {
  const anchored = anchors === "ranges" || anchors === "lines";
  const body = draft.body({ refused: anchored ? [] : draft.inline.map(({ id }) => id), short });
  if (anchors === "plain comment") return { ...(await createComment(api, ref, body)), kind: "comment" };
  const comments = (anchored ? draft.inline : []).map((finding) => {
    const { path, side, line } = finding;
    const endLine = anchors === "ranges" ? finding.endLine : line;
    return {
      path,
      side,
      line,
      endLine,
      body: draft.comment(finding, { oneClick: endLine === finding.endLine }),
    };
  });
  return {
    ...(await createReview(api, ref, { headSha: draft.headSha, event, body, comments })),
    kind: "review",
  };
}

function stepDown(form: Form, refusal: ReviewRefusal, inline: Finding[]): Form | null {
  if (refusal === "too_long" && !form.short) return { ...form, short: true };
  if (form.anchors === "plain comment") return null;
  if ((refusal === "own_pull_request" || refusal === "approval_not_permitted") && form.event !== "COMMENT") {
    return { ...form, event: "COMMENT" };
  }
  if (refusal === "pending_review" || form.anchors === "none" || inline.length === 0) {
    return { ...form, anchors: "plain comment" };
  }
  const hasRanges = form.anchors === "ranges" && inline.some(({ line, endLine }) => line !== endLine);
  return { ...form, anchors: hasRanges ? "lines" : "none" };
}

// Under a person's token the draft is that person's own work, and is left alone.
async function discardOwnDraft(api: GitHubClient, ref: PullRef): Promise<boolean> {
  const draft = (await listReviews(api, ref)).find(
    ({ state, author }) => state === "PENDING" && api.isUs(author),
  );
  if (!draft || !api.self.isBot) return false;
  await deletePendingReview(api, ref, draft.id);
  return true;
}
