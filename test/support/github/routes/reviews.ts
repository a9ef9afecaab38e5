import { needing } from "../auth.ts";
import { addReview, announceReview } from "../conversation.ts";
import { bodyText, found, ok, paged, Refusal, type RepositoryCall, type Routes } from "../http.ts";
import { follow } from "../pull-history.ts";
import { reviewJson } from "../shapes.ts";
import type { PullState, ReviewState } from "../state.ts";
import { anchorIn, filesAt, unprocessable } from "./anchors.ts";
import { pullOf } from "./pulls.ts";

const REVIEWS = "/repos/{owner}/{repo}/pulls/{number}/reviews";
const COMMENT_FIELDS = ["path", "body", "line", "side", "start_line", "start_side"];

const STATES: Record<string, ReviewState["state"]> = {
  APPROVE: "APPROVED",
  REQUEST_CHANGES: "CHANGES_REQUESTED",
  COMMENT: "COMMENTED",
};

export const reviewRoutes: Routes = {
  [`GET ${REVIEWS}`]: needing("pull_requests:read", (call) => {
    const pull = pullOf(call);
    const visible = pull.reviews.filter(
      ({ state, author }) => state !== "PENDING" || author === call.actor.login,
    );
    return paged(call, visible, (review) => reviewJson(call.world, pull, review));
  }),

  [`POST ${REVIEWS}`]: needing("pull_requests:write", (call) => {
    const pull = pullOf(call);
    const { event, commit_id: commitId = pull.headSha, comments: drafts = [] } = call.body;
    const state = event === undefined ? "PENDING" : STATES[event];
    if (!state) throw unprocessable(`${event} is not a review event`);
    checkReviewer(call, pull, state);
    const body = bodyText(call.body.body, {
      required: state === "COMMENTED" || state === "CHANGES_REQUESTED",
    });
    const files = filesAt(pull, commitId);
    const comments = drafts.map((draft: any) => {
      const unknown = Object.keys(draft).find((field) => !COMMENT_FIELDS.includes(field));
      if (unknown) throw unprocessable(`${unknown} (Field is not defined on DraftPullRequestReviewThread)`);
      return { ...anchorIn(files, draft), body: bodyText(draft.body) };
    });
    const added = addReview(call.world, pull, { author: call.actor.login, body, state, commitId, comments });
    if (commitId !== pull.headSha) for (const comment of added.comments) follow(pull, comment);
    return ok(reviewJson(call.world, pull, added.review));
  }),

  [`PUT ${REVIEWS}/{id}`]: onReview((call, pull, review) => {
    if (review.author !== call.actor.login) throw new Refusal(404, "Not Found");
    if (!review.body) throw unprocessable("Could not edit a review with a missing body.");
    review.body = bodyText(call.body.body);
    void announceReview(call.world, pull, "edited", review);
  }),

  [`PUT ${REVIEWS}/{id}/dismissals`]: onReview(({ world, body, actor, repository }, pull, review) => {
    if (!body.message) throw new Refusal(422, 'Invalid request. "message" wasn\'t supplied.');
    if (repository.restrictsDismissals && repository.collaborators[actor.login] !== "admin")
      throw new Refusal(403, "You are not allowed to dismiss reviews on this branch");
    if (review.state !== "APPROVED" && review.state !== "CHANGES_REQUESTED")
      throw unprocessable(`Can not dismiss a ${review.state.toLowerCase()} pull request review`);
    Object.assign(review, { state: "DISMISSED", dismissalMessage: body.message });
    void announceReview(world, pull, "dismissed", review);
  }),

  [`DELETE ${REVIEWS}/{id}`]: onReview(({ actor }, pull, review) => {
    if (review.state !== "PENDING") throw unprocessable("Can not delete a non-pending pull request review");
    if (review.author !== actor.login) throw new Refusal(404, "Not Found");
    pull.reviews.splice(pull.reviews.indexOf(review), 1);
    pull.reviewComments = pull.reviewComments.filter(({ reviewId }) => reviewId !== review.id);
  }),
};

function onReview(change: (call: RepositoryCall, pull: PullState, review: ReviewState) => void) {
  return needing("pull_requests:write", (call) => {
    const pull = pullOf(call);
    const review = found(pull.reviews.find(({ id }) => id === Number(call.params.id)));
    change(call, pull, review);
    return ok(reviewJson(call.world, pull, review));
  });
}

export function checkReviewer(
  { actor, repository }: RepositoryCall,
  pull: PullState,
  state: ReviewState["state"],
) {
  const own = pull.author === actor.login;
  if (pull.reviews.some((review) => review.state === "PENDING" && review.author === actor.login))
    throw unprocessable("User can only have one pending review per pull request");
  if (own && state === "APPROVED") throw unprocessable("Can not approve your own pull request");
  if (own && state === "CHANGES_REQUESTED")
    throw unprocessable("Can not request changes on your own pull request");
  if (state === "APPROVED" && actor.login === "github-actions[bot]" && !repository.actionsMayApprove)
    throw unprocessable("GitHub Actions is not permitted to approve pull requests.");
}
