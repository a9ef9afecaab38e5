import { isSameAuthor } from "../../github/authors.ts";
import { listComments } from "../../github/comments.ts";
import { isOwnPost } from "../../github/own-posts.ts";
import { hasWritePermission } from "../../github/permissions.ts";
import type { Pull } from "../../github/pulls.ts";
import { addReaction } from "../../github/reactions.ts";
import { parseCommand } from "../../jobs/commands/parse.ts";
import type { EventOf } from "../../jobs/events/context.ts";
import type { PullContext } from "../../jobs/pull-context.ts";
import { counted } from "../../text/phrases.ts";
import { HOUR_MS } from "../../time.ts";

/** Acknowledges a `/review` comment, or says why it is not obeyed. */
export async function admitCommand(
  { api, ref, runtime }: PullContext,
  { comment, sender }: EventOf<"comment">,
  pull: Pull,
): Promise<string | null> {
  if (isOwnPost(api, { author: sender, body: comment.body })) return "Tribunal wrote that comment.";
  if (!isSameAuthor(sender, pull.author) && !(await hasWritePermission(api, ref, sender.login)))
    return "Only the author and people with write permission can ask for a review.";

  // With no database to count in, the pull request's own comments are the count.
  const limit = runtime.settings.TRIBUNAL_COMMANDS_PER_HOUR;
  const earlier = (await listComments(api, ref)).filter(
    ({ id, author, body, createdAt }) =>
      id < comment.id &&
      isSameAuthor(author, sender) &&
      Date.parse(createdAt) > Date.now() - HOUR_MS &&
      parseCommand(body),
  );
  const isOver = earlier.length >= limit;
  await addReaction(api, ref, { kind: "timeline", id: comment.id }, isOver ? "confused" : "eyes");
  return isOver ? `Tribunal takes ${counted(limit, "command")} an hour from each person.` : null;
}
