import { z } from "zod";
import type { GitHubApi } from "./api.ts";
import { graphqlAuthorSchema } from "./authors.ts";
import { graphql } from "./calls.ts";
import { onStatus } from "./errors.ts";
import type { Post } from "./posts.ts";
import { inPull, type PullRef } from "./refs.ts";

export interface Thread {
  /** The node id, which webhooks give as `thread.node_id`. */
  id: string;
  isResolved: boolean;
  /** Oldest first, with the ids that REST uses. */
  comments: (Post & { createdAt: string })[];
}

const COMMENT_PAGE = `pageInfo { hasNextPage endCursor }
  nodes { fullDatabaseId url body createdAt author { __typename login } }`;

const THREADS = `query ($owner: String!, $repo: String!, $number: Int!, $after: String) {
  repository(owner: $owner, name: $repo) {
    pullRequest(number: $number) {
      reviewThreads(first: 100, after: $after) {
        pageInfo { hasNextPage endCursor }
        nodes { id isResolved comments(first: 50) { ${COMMENT_PAGE} } }
      }
    }
  }
}`;

const MORE_COMMENTS = `query ($id: ID!, $after: String) {
  node(id: $id) { ... on PullRequestReviewThread { comments(first: 100, after: $after) { ${COMMENT_PAGE} } } }
}`;

const nextCursorSchema = z
  .object({ hasNextPage: z.boolean(), endCursor: z.string().nullable() })
  .transform(({ hasNextPage, endCursor }) => (hasNextPage ? endCursor : null));

const commentPageSchema = z.object({
  pageInfo: nextCursorSchema,
  nodes: z.array(
    z
      .object({
        fullDatabaseId: z.coerce.number(),
        url: z.string(),
        body: z.string(),
        createdAt: z.string(),
        author: graphqlAuthorSchema,
      })
      .transform(({ fullDatabaseId, ...comment }) => ({ id: fullDatabaseId, ...comment })),
  ),
});

const threadSchema = z.object({
  id: z.string(),
  isResolved: z.boolean(),
  comments: commentPageSchema,
});

const threadPageSchema = z.object({ pageInfo: nextCursorSchema, nodes: z.array(threadSchema) });
const threadsSchema = z
  .object({ repository: z.object({ pullRequest: z.object({ reviewThreads: threadPageSchema }) }) })
  .transform(({ repository }) => repository.pullRequest.reviewThreads);
const moreCommentsSchema = z.object({ node: z.object({ comments: commentPageSchema }) });

export async function listThreads(api: GitHubApi, ref: PullRef): Promise<Thread[]> {
  const threads: Thread[] = [];
  let after: string | null = null;
  do {
    const page: z.output<typeof threadPageSchema> = await graphql(
      api,
      THREADS,
      { ...inPull(ref), after },
      threadsSchema,
    );
    for (const thread of page.nodes) threads.push(await withAllComments(api, thread));
    after = page.pageInfo;
  } while (after);
  return threads;
}

async function withAllComments(api: GitHubApi, thread: z.output<typeof threadSchema>): Promise<Thread> {
  const comments = [...thread.comments.nodes];
  let after = thread.comments.pageInfo;
  while (after) {
    const { node } = await graphql(api, MORE_COMMENTS, { id: thread.id, after }, moreCommentsSchema);
    comments.push(...node.comments.nodes);
    after = node.comments.pageInfo;
  }
  return { ...thread, comments };
}

/** `forbidden` without `contents: write`, which GitHub demands for this; `gone` if its comments were deleted. */
type Outcome = "resolved" | "unresolved" | "forbidden" | "gone";

export function resolveThread(api: GitHubApi, id: string): Promise<Outcome> {
  return change(api, id, "resolve");
}

export function unresolveThread(api: GitHubApi, id: string): Promise<Outcome> {
  return change(api, id, "unresolve");
}

function change(api: GitHubApi, id: string, verb: "resolve" | "unresolve"): Promise<Outcome> {
  const mutation = `mutation ($id: ID!) { ${verb}ReviewThread(input: { threadId: $id }) { thread { id } } }`;
  return graphql(api, mutation, { id }, z.unknown())
    .then(() => `${verb}d` as const, onStatus([403], "forbidden"))
    .catch(onStatus([404], "gone"));
}
