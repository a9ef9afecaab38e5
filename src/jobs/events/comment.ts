import { isSameAuthor } from "../../github/authors.ts";
import { isOwnPost, tellOnce } from "../../github/own-posts.ts";
import { hasWritePermission } from "../../github/permissions.ts";
import { getPull } from "../../github/pulls.ts";
import { addReaction } from "../../github/reactions.ts";
import { countCommand } from "../../store/commands.ts";
import { nearestName } from "../../text/nearest.ts";
import { counted } from "../../text/phrases.ts";
import { answer } from "../commands/command.ts";
import { COMMANDS, helpText } from "../commands/commands.ts";
import { parseCommand } from "../commands/parse.ts";
import type { EventContext, EventOf } from "./context.ts";

export async function onComment(event: EventOf<"comment">, context: EventContext): Promise<void> {
  const { db, api, ref, key, runtime } = context;
  const { comment, sender } = event;
  const given = parseCommand(comment.body);
  if (!given || isOwnPost(api, { author: sender, body: comment.body })) return;

  const [pull, mayWrite] = await Promise.all([getPull(api, ref), hasWritePermission(api, ref, sender.login)]);
  // A stranger gets no answer at all, so that nobody can make Tribunal post.
  if (!mayWrite && !isSameAuthor(sender, pull.author)) return;

  const limit = runtime.settings.TRIBUNAL_COMMANDS_PER_HOUR;
  const count = await countCommand(db, {
    repository: key.repository,
    commentId: comment.id,
    login: sender.login,
  });
  await addReaction(api, ref, { kind: "timeline", id: comment.id }, count > limit ? "confused" : "eyes");
  if (count > limit) {
    const topic = `limit:${sender.login}:${new Date().toISOString().slice(0, 13)}`;
    await tellOnce(
      api,
      ref,
      topic,
      `Tribunal takes ${counted(limit, "command")} an hour from each person. Try again later.`,
    );
    return;
  }

  const invocation = { ...context, event, pull, argument: given.argument };
  const command = Object.hasOwn(COMMANDS, given.name) ? COMMANDS[given.name] : undefined;
  if (!command) {
    const nearest = nearestName(given.name, Object.keys(COMMANDS));
    return answer(
      invocation,
      `There is no such command.${nearest ? ` Did you mean \`/tribunal ${nearest}\`?` : ""}\n\n${helpText()}`,
    );
  }
  if (!mayWrite && !command.openToAuthor)
    return answer(invocation, "That command needs write permission on this repository.");
  await command.run(invocation);
}
