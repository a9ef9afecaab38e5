// Queries are validated and run against GitHub's published schema.
import { canSee, forbidden, may, requireActor } from "../auth.ts";
import { setResolved } from "../conversation.ts";
import { type Call, ok, type Routes } from "../http.ts";
import { reviewCommentJson, threadId } from "../shapes.ts";
import {
  type Actor,
  isBot,
  type PullState,
  type ReviewCommentState,
  threadOf,
  type World,
} from "../state.ts";

export const graphqlRoutes: Routes = { "POST /graphql": run, "POST /api/graphql": run };

// The schema is several megabytes, so only the tests that use it load it.
async function run(call: Call) {
  const rootValue = root(call.world, requireActor(call));
  const { execute } = await import("../graphql-engine.ts");
  const { data, errors } = await execute(call.body.query, call.body.variables, rootValue);
  const typed = errors?.map(({ message, path, originalError }) => ({
    type: originalError?.cause,
    path,
    message,
  }));
  return ok({ data, errors: typed });
}

const failure = (type: string, message: string) => new Error(message, { cause: type });

function root(world: World, actor: Actor) {
  const visible = () =>
    [...world.repositories.values()].filter((repository) => canSee(world, actor, repository));
  const findThread = (id: string) => {
    for (const pull of visible().flatMap(({ pulls }) => pulls)) {
      const first = pull.reviewComments.find((comment) => !comment.inReplyTo && threadId(comment) === id);
      if (first) return { pull, first };
    }
    throw failure("NOT_FOUND", `Could not resolve to a node with the global id of '${id}'`);
  };
  const resolver =
    (resolved: boolean) =>
    ({ input }: any) => {
      const { pull, first } = findThread(input.threadId);
      if (
        !["contents:write", "pull_requests:write"].every((need) => may(world, actor, pull.repository, need))
      )
        throw failure("FORBIDDEN", forbidden(actor).message);
      void setResolved(world, pull, first, { resolved, sender: actor.login });
      return { thread: threadNode(world, pull, first) };
    };
  return {
    viewer: { login: actor.login },
    node({ id }: any) {
      const { pull, first } = findThread(id);
      return threadNode(world, pull, first);
    },
    repository({ owner, name }: any) {
      const repository = visible().find(
        ({ fullName }) => fullName.toLowerCase() === `${owner}/${name}`.toLowerCase(),
      );
      if (!repository)
        throw failure("NOT_FOUND", `Could not resolve to a Repository with the name '${owner}/${name}'.`);
      return {
        pullRequest: ({ number }: any) =>
          pullNode(
            world,
            repository.pulls.find((pull) => pull.number === number),
          ),
      };
    },
    resolveReviewThread: resolver(true),
    unresolveReviewThread: resolver(false),
  };
}

function pullNode(world: World, pull: PullState | undefined) {
  if (!pull) throw failure("NOT_FOUND", "Could not resolve to a PullRequest with that number.");
  const firsts = pull.reviewComments.filter(({ inReplyTo }) => !inReplyTo);
  return {
    number: pull.number,
    reviewThreads: connection(firsts, (first) => threadNode(world, pull, first)),
  };
}

function threadNode(world: World, pull: PullState, first: ReviewCommentState) {
  return {
    __typename: "PullRequestReviewThread",
    id: threadId(first),
    path: first.path,
    line: first.line,
    isResolved: first.resolved,
    isOutdated: first.line === null && first.originalLine !== null,
    comments: connection(threadOf(pull, first), (comment) => ({
      fullDatabaseId: String(comment.id),
      url: reviewCommentJson(world, pull, comment).html_url,
      body: comment.body,
      createdAt: comment.createdAt,
      // Here a bot's login has no suffix.
      author: {
        __typename: isBot(comment.author) ? "Bot" : "User",
        login: comment.author.replace("[bot]", ""),
      },
    })),
  };
}

function connection<Item>(items: Item[], toNode: (item: Item) => object) {
  return ({ first, after }: any) => {
    if (!first) throw failure("MISSING_PAGINATION_BOUNDARIES", "You must provide a `first` or `last` value.");
    if (first > 100)
      throw failure("EXCESSIVE_PAGINATION", `Requesting ${first} records exceeds the limit of 100.`);
    const start = after ? Number(atob(after)) : 0;
    const end = Math.min(start + first, items.length);
    const pageInfo = { hasNextPage: end < items.length, endCursor: end > start ? btoa(String(end)) : null };
    return { totalCount: items.length, nodes: items.slice(start, end).map(toNode), pageInfo };
  };
}
