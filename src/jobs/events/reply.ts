import { readReply } from "../../decisions/reply.ts";
import { admitQuestion } from "../assist/admit-question.ts";
import { pullJob, SETTLE_JOB } from "../pull-jobs.ts";
import { decideFromReplies } from "../replies/decide.ts";
import { withdraw } from "../replies/withdraw.ts";
import type { EventContext, EventOf } from "./context.ts";

export async function onReply(event: EventOf<"reply">, context: EventContext): Promise<void> {
  if (!readReply(event.comment.body, new Date())) return admitQuestion(event, context);
  await decideFromReplies(context);
  await settleLater(context);
}

export async function onThread(
  { action, threadNodeId, sender }: EventOf<"thread">,
  context: EventContext,
): Promise<void> {
  if (action !== "unresolved" || sender.type === "Bot") return;
  await withdraw(context, threadNodeId, sender.login);
  await settleLater(context);
}

// Also where nothing seems to have changed: an earlier attempt may have made the change and died before this.
async function settleLater({ queue, target, deliveryId }: EventContext): Promise<void> {
  await queue.enqueue([pullJob(SETTLE_JOB, target, deliveryId)]);
}
