import { pruneExpired, pruneHistory } from "../../store/retention.ts";
import { DAY_MS, HOUR_MS } from "../../time.ts";
import { laneOf } from "../pull-jobs.ts";
import type { Queue } from "../queue/queue.ts";
import { pruneJobs } from "../queue/records.ts";
import { giveUp } from "../review/give-up.ts";
import type { Runtime } from "../runtime.ts";
import { REDELIVERY_WINDOW_MS } from "./resend.ts";

/** A review that a command runs has no job, and is given this long. */
const STRANDED_AFTER_MS = 2 * HOUR_MS;

export async function applyRetention({ db, settings }: Runtime): Promise<void> {
  const now = Date.now();
  const before = now - settings.TRIBUNAL_RETENTION_DAYS * DAY_MS;
  // A job's key is what makes a delivery that comes again harmless.
  const pastRedelivery = now - REDELIVERY_WINDOW_MS - DAY_MS;
  await pruneJobs(db, new Date(Math.min(before, pastRedelivery)));
  await db.deleteFrom("missedDeliveries").where("createdAt", "<", pastRedelivery).execute();
  await pruneHistory(db, before);
  await pruneExpired(db, now);
}

/** Ends the unfinished reviews that no job will come back to, so that their check runs end too. */
export async function endStranded(runtime: Runtime, queue: Queue): Promise<void> {
  const { db } = runtime;
  const unfinished = await db
    .selectFrom("reviews")
    .select(["reviewId", "repository", "pullNumber", "trigger", "headSha"])
    .where("finishedAt", "is", null)
    .where("createdAt", "<", Date.now() - STRANDED_AFTER_MS)
    .execute();
  for (const review of unfinished) {
    const job = await db
      .selectFrom("jobs")
      .select("id")
      .where("lane", "=", laneOf(review))
      .where("state", "in", ["waiting", "running"])
      .executeTakeFirst();
    if (!job)
      await giveUp(runtime, queue, { ...review, installationId: null }, "The review was interrupted.");
  }
}
