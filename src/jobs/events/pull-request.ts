import { getPull } from "../../github/pulls.ts";
import { notePull } from "../../store/pull-requests.ts";
import type { Trigger } from "../../store/tables/reviews.ts";
import type { NewJob } from "../job.ts";
import type { PullTarget } from "../pull-context.ts";
import { CLOSE_JOB, pullJob, REVIEW_JOB } from "../pull-jobs.ts";
import type { EventContext, EventOf } from "./context.ts";

const TRIGGERS = new Map<string, Trigger>([
  ["reopened", "reopened"],
  ["synchronize", "push"],
  ["labeled", "label"],
  ["unlabeled", "label"],
]);

export function triggerFor(action: string): Trigger {
  return TRIGGERS.get(action) ?? "opened";
}

/** Deliveries arrive late and out of order, so the event says only what happened, and GitHub says how things are. */
export async function onPullRequest(
  { action }: EventOf<"pull_request">,
  context: EventContext,
): Promise<void> {
  const { api, ref, key, target, queue, deliveryId, runtime } = context;
  const pull = await getPull(api, ref);
  await queue.transaction(async (trx, enqueue) => {
    await notePull(trx, key, pull);
    if (action !== "closed" && pull.state !== "open") return;
    const delayMs = runtime.settings.TRIBUNAL_PUSH_DELAY_MS;
    await enqueue([jobAfter({ action, headSha: pull.headSha }, target, deliveryId, delayMs)]);
  });
}

export function jobAfter(
  { action, headSha }: Pick<EventOf<"pull_request">, "action" | "headSha">,
  target: PullTarget,
  deliveryId: string,
  pushDelayMs = 0,
): NewJob {
  if (action === "closed") return pullJob(CLOSE_JOB, target, deliveryId);
  const trigger = triggerFor(action);
  const payload = { ...target, trigger, full: false, headSha };
  return pullJob(REVIEW_JOB, payload, deliveryId, trigger === "push" ? pushDelayMs : 0);
}
