import { onTestFinished } from "vitest";
import type { NewJob } from "../../src/jobs/job.ts";
import { openQueue } from "../../src/jobs/queue/queue.ts";
import { listJobs } from "../../src/jobs/queue/records.ts";
import { databaseEnvironment, testStore } from "./database.ts";
import { memoryLogging } from "./logging.ts";

/** A queue on an empty database, or, given its `environment`, another process's view of the same one. */
export async function testQueue(shared?: Record<string, string | undefined>) {
  const environment = shared ?? (await databaseEnvironment());
  const store = await testStore(environment);
  const queue = await openQueue(store, memoryLogging().log);
  onTestFinished(() => queue.close());
  const jobs = async () => (await listJobs(store.db, { limit: 1000 })).jobs.reverse();
  return { environment, db: store.db, queue, jobs };
}

export const aJob = (key: string, rest: Partial<NewJob> = {}): NewJob => ({
  kind: "work",
  key,
  payload: {},
  ...rest,
});
