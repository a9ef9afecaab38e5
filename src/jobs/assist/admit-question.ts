import { isSameAuthor } from "../../github/authors.ts";
import { isOwnPost } from "../../github/own-posts.ts";
import { hasWritePermission } from "../../github/permissions.ts";
import { getPull } from "../../github/pulls.ts";
import { addReaction } from "../../github/reactions.ts";
import { chargeCommand } from "../events/command-limit.ts";
import type { EventContext, EventOf } from "../events/context.ts";
import { asksTribunal } from "./question.ts";
import { assistJob } from "./task.ts";
import { ownThreadOf, replyOnce } from "./thread.ts";

/** Queues an answer if a reply is a question for Tribunal, from someone who may ask. Bots' replies never get here. */
export async function admitQuestion(
  { comment, sender }: EventOf<"reply">,
  context: EventContext,
): Promise<void> {
  const { api, ref, queue, target } = context;
  const { login } = sender;
  if (isOwnPost(api, { author: sender, body: comment.body }) || !asksTribunal(comment.body, api.self)) return;
  const thread = await ownThreadOf(context, comment.id);
  if (!thread) return;
  const mayAsk =
    (await hasWritePermission(api, ref, login)) || isSameAuthor(sender, (await getPull(api, ref)).author);
  if (!mayAsk) return;

  const excess = await chargeCommand(context, comment.id, login);
  if (!excess) {
    await queue.enqueue([assistJob("ask", target, comment.id)]);
    return;
  }
  await addReaction(api, ref, { kind: "review", id: comment.id }, "confused");
  await replyOnce(context, thread, excess.topic, `${excess.rule}, and questions count. Ask again later.`);
}
