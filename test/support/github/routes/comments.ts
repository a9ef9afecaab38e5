import { forbidden, may, needing } from "../auth.ts";
import {
  addComment,
  addLoneComment,
  addReaction,
  announceComment,
  announceReviewComment,
} from "../conversation.ts";
import { bodyText, created, found, invalid, ok, paged, type RepositoryCall, type Routes } from "../http.ts";
import { commentJson, reviewCommentJson, userJson } from "../shapes.ts";
import type { CommentState } from "../state.ts";
import type { anchorIn } from "./anchors.ts";
import { issueOf } from "./issues.ts";
import { pullOf } from "./pulls.ts";
import { checkReviewer } from "./reviews.ts";

const REPO = "/repos/{owner}/{repo}";
const READ_EITHER = "issues:read|pull_requests:read";
const WRITE_EITHER = "issues:write|pull_requests:write";
const EMOJI = ["+1", "-1", "laugh", "confused", "heart", "hooray", "rocket", "eyes"];

export const commentRoutes: Routes = {
  [`GET ${REPO}/issues/{number}/comments`]: needing(READ_EITHER, (call) => {
    const issue = issueOf(call);
    return paged(call, issue.comments, (comment) => commentJson(call.world, call.repository, issue, comment));
  }),

  [`POST ${REPO}/issues/{number}/comments`]: needing(WRITE_EITHER, (call) => {
    const { world, actor, repository } = call;
    const issue = issueOf(call);
    if (!may(world, actor, repository, "headSha" in issue ? "pull_requests:write" : "issues:write"))
      throw forbidden(actor);
    const comment = addComment(world, issue, actor.login, bodyText(call.body.body));
    void announceComment(world, "created", { repository, issue, comment });
    return created(commentJson(world, repository, issue, comment));
  }),

  [`PATCH ${REPO}/issues/comments/{id}`]: needing(WRITE_EITHER, (call) => {
    const place = timelineCommentOf(call);
    place.comment.body = bodyText(call.body.body);
    void announceComment(call.world, "edited", place);
    return ok(commentJson(call.world, call.repository, place.issue, place.comment));
  }),

  [`GET ${REPO}/pulls/{number}/comments`]: needing("pull_requests:read", (call) => {
    const pull = pullOf(call);
    return paged(call, pull.reviewComments, (comment) => reviewCommentJson(call.world, pull, comment));
  }),

  [`POST ${REPO}/pulls/{number}/comments/{id}/replies`]: needing("pull_requests:write", (call) => {
    const first = found(pullOf(call).reviewComments.find(({ id }) => id === Number(call.params.id)));
    if (first.inReplyTo) throw invalid("in_reply_to", "Replies to replies are not supported");
    return loneComment(call, first, first.id);
  }),

  [`PATCH ${REPO}/pulls/comments/{id}`]: needing("pull_requests:write", (call) => {
    const { pull, comment } = reviewCommentOf(call);
    comment.body = bodyText(call.body.body);
    void announceReviewComment(call.world, pull, "edited", comment);
    return ok(reviewCommentJson(call.world, pull, comment));
  }),

  ...reactionRoutes("issues", READ_EITHER, WRITE_EITHER, timelineCommentOf),
  ...reactionRoutes("pulls", "pull_requests:read", "pull_requests:write", reviewCommentOf),
};

function loneComment(call: RepositoryCall, anchor: ReturnType<typeof anchorIn>, inReplyTo?: number) {
  const pull = pullOf(call);
  checkReviewer(call, pull, "COMMENTED");
  const draft = { ...anchor, inReplyTo, body: bodyText(call.body.body) };
  return created(
    reviewCommentJson(call.world, pull, addLoneComment(call.world, pull, call.actor.login, draft).comment),
  );
}

function reactionRoutes(
  kind: string,
  read: string,
  write: string,
  find: (call: RepositoryCall) => { comment: CommentState },
): Routes {
  const json = ({ id, content, author }: CommentState["reactions"][number]) => ({
    id,
    content,
    user: userJson(author),
  });
  const path = `${REPO}/${kind}/comments/{id}/reactions`;
  return {
    [`GET ${path}`]: needing(read, (call) => paged(call, find(call).comment.reactions, json)),
    [`POST ${path}`]: needing(write, (call) => {
      if (!EMOJI.includes(call.body.content)) throw invalid("content", "is not a reaction");
      const added = addReaction(call.world, find(call).comment, call.actor.login, call.body.content);
      return { status: added.created ? 201 : 200, body: json(added.reaction) };
    }),
  };
}

function timelineCommentOf({ repository, params }: RepositoryCall) {
  const isIt = ({ id }: CommentState) => id === Number(params.id);
  const issue = found(
    [...repository.pulls, ...repository.issues].find(({ comments }) => comments.some(isIt)),
  );
  return { repository, issue, comment: issue.comments.find(isIt)! };
}

function reviewCommentOf({ repository, params }: RepositoryCall) {
  const isIt = ({ id }: CommentState) => id === Number(params.id);
  const pull = found(repository.pulls.find(({ reviewComments }) => reviewComments.some(isIt)));
  return { pull, comment: pull.reviewComments.find(isIt)! };
}
