import { isSameAuthor } from "../../github/authors.ts";
import { isOwnPost, tellOnce } from "../../github/own-posts.ts";
import { hasWritePermission } from "../../github/permissions.ts";
import { getPull } from "../../github/pulls.ts";
import { addReaction } from "../../github/reactions.ts";
import { nearestName } from "../../text/nearest.ts";
import { answer } from "../commands/command.ts";
import { COMMANDS, helpText } from "../commands/commands.ts";
import { parseCommand } from "../commands/parse.ts";
import { chargeCommand } from "./command-limit.ts";
import type { EventContext, EventOf } from "./context.ts";

export async function onComment(event: EventOf<"comment">, context: EventContext): Promise<void> {
  const { api, ref } = context;
  const { comment, sender } = event;
  const given = parseCommand(comment.body);
  if (!given || isOwnPost(api, { author: sender, body: comment.body })) return;

  const [pull, mayWrite] = await Promise.all([getPull(api, ref), hasWritePermission(api, ref, sender.login)]);
  // A stranger gets no answer at all, so that nobody can make Tribunal post.
  if (!mayWrite && !isSameAuthor(sender, pull.author)) return;

  const excess = await chargeCommand(context, comment.id, sender.login);
  await addReaction(api, ref, { kind: "timeline", id: comment.id }, excess ? "confused" : "eyes");
  if (excess) {
    await tellOnce(api, ref, excess.topic, `${excess.rule}. Try again later.`);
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
