import { z } from "zod";
import type { Side } from "../diff/file-diff.ts";
import type { GitHubApi, Parameters } from "./api.ts";
import { call, listAll } from "./calls.ts";
import { hasStatus, onStatus } from "./errors.ts";
import { type Post, postFields, toPost } from "./posts.ts";
import { inPull, type PullRef } from "./refs.ts";

const REVIEWS = "/repos/{owner}/{repo}/pulls/{number}/reviews";
const STATES = ["APPROVED", "CHANGES_REQUESTED", "COMMENTED", "DISMISSED", "PENDING"] as const;

/** It has no commit on purpose: after a force-push GitHub shows an old review on the new one. */
export interface Review extends Post {
  state: (typeof STATES)[number];
}

export interface InlineComment {
  path: string;
  side: Side;
  line: number;
  endLine: number;
  body: string;
}

export interface NewReview {
  headSha: string;
  event: "COMMENT" | "REQUEST_CHANGES" | "APPROVE";
  body: string;
  comments: InlineComment[];
}

const reviewSchema = postFields
  .extend({ state: z.enum(STATES) })
  .transform((raw): Review => ({ ...toPost(raw), state: raw.state }));

/** Call it through `createOnce`, and read a refusal with `reviewRefusal`. */
export function createReview(api: GitHubApi, ref: PullRef, review: NewReview): Promise<Review> {
  const { headSha, event, body, comments } = review;
  const parameters = { ...inPull(ref), commit_id: headSha, event, body, comments: comments.map(anchored) };
  return call(api, `POST ${REVIEWS}`, parameters, reviewSchema);
}

function anchored({ path, side, line, endLine, body }: InlineComment): Parameters {
  const githubSide = side === "head" ? "RIGHT" : "LEFT";
  const start = line === endLine ? {} : { start_line: line, start_side: githubSide };
  return { path, body, line: endLine, side: githubSide, ...start };
}

/** Oldest first. Every reply in a thread adds a review with an empty body. */
export function listReviews(api: GitHubApi, ref: PullRef): Promise<Review[]> {
  return listAll(api, `GET ${REVIEWS}`, inPull(ref), reviewSchema);
}

export async function updateReview(api: GitHubApi, ref: PullRef, id: number, body: string): Promise<void> {
  await api.request(`PUT ${REVIEWS}/{id}`, { ...inPull(ref), id, body });
}

/** `not_dismissable`: it only commented, or is dismissed already. `forbidden`: branch protection keeps us from it. */
export function dismissReview(
  api: GitHubApi,
  ref: PullRef,
  id: number,
  message: string,
): Promise<"dismissed" | "not_dismissable" | "forbidden"> {
  return api
    .request(`PUT ${REVIEWS}/{id}/dismissals`, { ...inPull(ref), id, message })
    .then(() => "dismissed" as const, onStatus([422], "not_dismissable"))
    .catch(onStatus([403], "forbidden"));
}

export async function deletePendingReview(api: GitHubApi, ref: PullRef, id: number): Promise<void> {
  await api.request(`DELETE ${REVIEWS}/{id}`, { ...inPull(ref), id }).catch(onStatus([404], null));
}

const REFUSALS = [
  ["own_pull_request", /your own pull request/i],
  ["approval_not_permitted", /not permitted to approve/i],
  ["pending_review", /one pending review/i],
  ["too_long", /is too long|maximum is \d+ characters/i],
  ["commit_gone", /commit_?(o?id)\b.*(not part of|invalid)|no commit found/i],
  [
    "anchor",
    /could not be resolved|part of the (diff|same hunk)|diff.hunk can't be blank|must precede|is too large/i,
  ],
] as const;

export type ReviewRefusal = (typeof REFUSALS)[number][0] | "other";

/** Why GitHub answered 422 to a review, or null for any other error. For `anchor` it does not say which comment. */
export function reviewRefusal(error: unknown): ReviewRefusal | null {
  if (!hasStatus(error, 422)) return null;
  return REFUSALS.find(([, wording]) => wording.test(error.message))?.[0] ?? "other";
}
