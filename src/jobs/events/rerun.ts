import { listOpenPullsAt } from "../../github/pulls.ts";
import { parseRepositoryName } from "../../github/refs.ts";
import { lastPublished } from "../../store/reviews.ts";
import { clientFor } from "../pull-context.ts";
import { pullJob, REVIEW_JOB } from "../pull-jobs.ts";
import { pullNumberOf } from "../review/check-run.ts";
import type { EventContext, EventOf } from "./context.ts";

type Context = Pick<EventContext, "runtime" | "queue" | "deliveryId" | "signal">;

/** GitHub offers the button only to people with write permission. */
export async function onRerun(event: EventOf<"rerun">, context: Context): Promise<void> {
  const { runtime, queue, deliveryId } = context;
  const { installationId, headSha } = event;
  for (const pullNumber of await pullNumbersOf(event, context)) {
    const key = { repository: event.repository.toLowerCase(), pullNumber };
    // After an incomplete review, only what went unread is worth paying for again.
    const full = (await lastPublished(runtime.db, key))?.verdict !== "incomplete";
    const payload = { ...key, installationId, headSha, full, trigger: "rerun" as const };
    await queue.enqueue([pullJob(REVIEW_JOB, payload, `${deliveryId}:${pullNumber}`)]);
  }
}

async function pullNumbersOf(event: EventOf<"rerun">, { runtime, signal }: Context): Promise<number[]> {
  const own = pullNumberOf(event.externalId);
  if (own !== null) return [own];
  const api = await clientFor(runtime, event, signal);
  const pulls = await listOpenPullsAt(api, parseRepositoryName(event.repository), event.headSha);
  return pulls.map(({ number }) => number);
}
