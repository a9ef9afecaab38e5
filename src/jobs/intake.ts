import type { Database } from "../store/schema.ts";
import type { NewJob } from "./job.ts";
import type { Queue } from "./queue/queue.ts";
import { countWaiting } from "./queue/records.ts";

/** How long the count of waiting jobs is trusted. Other processes add jobs too. */
const RECOUNT_MS = 1000;
/** A group of this size goes to disk at once, while the next is being read. */
const FULL_GROUP = 25;

export class QueueFull extends Error {
  override readonly name = "QueueFull";
}

/** Resolves once the job is on disk, and rejects if it is not. */
export type Intake = (job: NewJob) => Promise<void>;

interface Arrival {
  job: NewJob;
  resolve(): void;
  reject(error: unknown): void;
}

/**
 * Admits outside work. Jobs that arrive together share one commit, and so one flush of the disk. The bound
 * holds only here: work that was accepted may always add the jobs that follow from it.
 */
export function createIntake(db: Database, queue: Queue, maxWaiting: number): Intake {
  const arrivals: Arrival[] = [];
  let committing = false;
  let waiting = 0;
  let countedAt = 0;

  async function commit(group: Arrival[]): Promise<void> {
    if (waiting + group.length > maxWaiting || Date.now() - countedAt > RECOUNT_MS) {
      waiting = await countWaiting(db);
      countedAt = Date.now();
    }
    const room = Math.max(0, maxWaiting - waiting);
    for (const { reject } of group.slice(room)) {
      reject(new QueueFull(`The queue is full (TRIBUNAL_MAX_WAITING_JOBS is ${maxWaiting}).`));
    }
    const admitted = group.slice(0, room);
    if (admitted.length > 0)
      waiting += await queue.enqueue(
        admitted.map(({ job }) => job),
        db,
      );
    for (const { resolve } of admitted) resolve();
  }

  function flush(): void {
    if (committing || arrivals.length === 0) return;
    committing = true;
    const group = arrivals.splice(0);
    commit(group)
      .catch((error: unknown) => {
        for (const { reject } of group) reject(error);
      })
      .finally(() => {
        committing = false;
        flush();
      });
  }

  return (job) =>
    new Promise((resolve, reject) => {
      arrivals.push({ job, resolve, reject });
      // The first waits one turn of the event loop, for the requests that have already reached their sockets.
      if (arrivals.length === 1) setImmediate(flush);
      else if (arrivals.length >= FULL_GROUP) flush();
    });
}
