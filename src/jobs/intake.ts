import { setImmediate } from "node:timers/promises";
import type { Database } from "../store/schema.ts";
import type { NewJob } from "./job.ts";
import type { Queue } from "./queue/queue.ts";
import { countWaiting } from "./queue/records.ts";

/** How long the count of waiting jobs is trusted. Other processes add jobs too. */
const RECOUNT_MS = 1000;
/** A group of this size no longer waits for more. */
const FULL_GROUP = 100;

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
    if (admitted.length > 0) waiting += await queue.enqueue(admitted.map(({ job }) => job));
    for (const { resolve } of admitted) resolve();
  }

  /** Waits for as long as each turn of the event loop brings more, which on a quiet service is one turn. */
  async function gather(): Promise<void> {
    for (let seen = 0; arrivals.length > seen && seen < FULL_GROUP; await setImmediate())
      seen = arrivals.length;
  }

  async function drain(): Promise<void> {
    committing = true;
    while (arrivals.length > 0) {
      await gather();
      const group = arrivals.splice(0);
      await commit(group).catch((error: unknown) => {
        for (const { reject } of group) reject(error);
      });
    }
    committing = false;
  }

  return (job) =>
    new Promise((resolve, reject) => {
      arrivals.push({ job, resolve, reject });
      if (!committing) void drain();
    });
}
