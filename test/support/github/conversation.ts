// Posts and their webhooks, the same whether a person or the API makes them.
import { commentJson, issueJson, reviewCommentJson, reviewJson, shortPullJson, threadId } from "./shapes.ts";
import {
  type CommentState,
  type IssueState,
  newPost,
  type PullState,
  type RepositoryState,
  type ReviewCommentState,
  type ReviewState,
  threadOf,
  type World,
} from "./state.ts";
import { announce, type Notice } from "./webhooks.ts";

export type Anchor = Pick<
  ReviewCommentState,
  "path" | "side" | "line" | "startLine" | "originalLine" | "lineText"
>;

interface NewReview extends Pick<ReviewState, "author" | "body" | "state" | "commitId"> {
  comments: (Anchor & { body: string; inReplyTo?: number })[];
}

export function addComment(world: World, issue: IssueState, author: string, body: string): CommentState {
  const comment = { ...newPost(world, author, body), reactions: [] };
  issue.comments.push(comment);
  return comment;
}

export function announceComment(
  world: World,
  action: string,
  { repository, issue, comment }: { repository: RepositoryState; issue: IssueState; comment: CommentState },
  notice: Notice = {},
) {
  const payload = {
    issue: issueJson(world, repository, issue),
    comment: commentJson(world, repository, issue, comment),
  };
  return announce(world, {
    ...notice,
    name: `issue_comment.${action}`,
    sender: comment.author,
    repository,
    payload,
  });
}

export function announceOnPull(
  world: World,
  pull: PullState,
  name: string,
  sender: string,
  fields: object,
  notice: Notice = {},
) {
  const payload = { pull_request: shortPullJson(world, pull), ...fields };
  return announce(world, { ...notice, name, sender, repository: pull.repository, payload });
}

export function announceReview(
  world: World,
  pull: PullState,
  action: string,
  review: ReviewState,
  notice?: Notice,
) {
  // Webhooks write the state in lower case, and REST in capitals.
  const json = {
    ...reviewJson(world, pull, review),
    body: review.body || null,
    state: review.state.toLowerCase(),
  };
  return announceOnPull(
    world,
    pull,
    `pull_request_review.${action}`,
    review.author,
    { review: json },
    notice,
  );
}

export function announceReviewComment(
  world: World,
  pull: PullState,
  action: string,
  comment: ReviewCommentState,
  notice?: Notice,
) {
  const fields = { comment: reviewCommentJson(world, pull, comment) };
  return announceOnPull(world, pull, `pull_request_review_comment.${action}`, comment.author, fields, notice);
}

export function addReview(world: World, pull: PullState, draft: NewReview, notice?: Notice) {
  const { author, state, commitId } = draft;
  const review: ReviewState = { ...newPost(world, author, draft.body), state, commitId };
  const comments = draft.comments.map(
    (comment): ReviewCommentState => ({
      ...comment,
      ...newPost(world, author, comment.body),
      inReplyTo: comment.inReplyTo ?? null,
      reviewId: review.id,
      commitId,
      reactions: [],
      resolved: false,
    }),
  );
  pull.reviews.push(review);
  pull.reviewComments.push(...comments);
  const told = state === "PENDING" ? { webhook: false } : notice;
  const announced = Promise.all([
    announceReview(world, pull, "submitted", review, told),
    ...comments.map((comment) => announceReviewComment(world, pull, "created", comment, told)),
  ]);
  return { review, comments, announced };
}

/** A comment outside a review comes wrapped in an empty one. */
export function addLoneComment(
  world: World,
  pull: PullState,
  author: string,
  comment: NewReview["comments"][number],
  notice?: Notice,
) {
  const draft = {
    author,
    body: "",
    state: "COMMENTED" as const,
    commitId: pull.headSha,
    comments: [comment],
  };
  const { comments, announced } = addReview(world, pull, draft, notice);
  return { comment: comments[0]!, announced };
}

export async function setResolved(
  world: World,
  pull: PullState,
  first: ReviewCommentState,
  { resolved, sender, ...notice }: Notice & { resolved: boolean; sender: string },
) {
  if (first.resolved === resolved) return null;
  first.resolved = resolved;
  const comments = threadOf(pull, first).map((comment) => reviewCommentJson(world, pull, comment));
  const name = `pull_request_review_thread.${resolved ? "resolved" : "unresolved"}`;
  return announceOnPull(
    world,
    pull,
    name,
    sender,
    { thread: { node_id: threadId(first), comments } },
    notice,
  );
}

export function addReaction(world: World, comment: CommentState, author: string, content: string) {
  const earlier = comment.reactions.find(
    (reaction) => reaction.author === author && reaction.content === content,
  );
  const reaction = earlier ?? { id: world.nextId(), author, content };
  if (!earlier) comment.reactions.push(reaction);
  return { reaction, created: !earlier };
}
