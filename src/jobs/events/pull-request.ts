import { getPull } from "../../github/pulls.ts";
import { notePull } from "../../store/pull-requests.ts";
import type { Trigger } from "../../store/tables/reviews.ts";
import { CLOSE_JOB, pullJob, REVIEW_JOB } from "../pull-jobs.ts";
import type { EventContext, EventOf } from "./context.ts";

const TRIGGERS: Record<Exclude<EventOf<"pull_request">["action"], "closed">, Trigger> = {
  opened: "opened",
  ready_for_review: "opened",
  reopened: "reopened",
  synchronize: "push",
  labeled: "label",
  unlabeled: "label",
};

/** Deliveries arrive late and out of order, so the event says only what happened, and GitHub says how things are. */
export async function onPullRequest(
  { action }: EventOf<"pull_request">,
  context: EventContext,
): Promise<void> {
  const { api, ref, key, target, queue, deliveryId, runtime } = context;
  const pull = await getPull(api, ref);
  await queue.transaction(async (trx, enqueue) => {
    await notePull(trx, key, pull);
    if (action === "closed") await enqueue([pullJob(CLOSE_JOB, target, deliveryId)]);
    else if (pull.state === "open") {
      const trigger = TRIGGERS[action];
      const delay = trigger === "push" ? runtime.settings.TRIBUNAL_PUSH_DELAY_MS : 0;
      await enqueue([
        pullJob(REVIEW_JOB, { ...target, trigger, full: false, headSha: pull.headSha }, deliveryId, delay),
      ]);
    }
  });
}
