import type { Logger } from "pino";
import { HOUR_MS } from "../../time.ts";
import { type NewJob, newJob } from "../job.ts";
import type { Services } from "../services.ts";
import { RESEND_JOB, TIDY_JOB } from "./handlers.ts";

const TICK_MS = 60_000;
const RESEND_EVERY_MS = 5 * 60_000;
const TIDY_EVERY_MS = HOUR_MS;
/** Processes that start together share one search, and a restart gets its own. */
const START_SLOT_MS = 1000;

/** Adds the recurring jobs, at start-up and on a timer. Gives the function that stops it. */
export function scheduleUpkeep({ runtime, queue }: Services, log: Logger): () => void {
  async function add(atStart: boolean): Promise<void> {
    const jobs: NewJob[] = atStart ? [] : [newJob(TIDY_JOB, {}, { key: slot(TIDY_EVERY_MS), lane: "tidy" })];
    if ((await runtime()).github?.app) {
      const key = atStart ? `start:${slot(START_SLOT_MS)}` : slot(RESEND_EVERY_MS);
      jobs.push(newJob(RESEND_JOB, { atStart }, { key, lane: "resend" }));
    }
    await queue.enqueue(jobs);
  }
  const tick = (atStart: boolean): void =>
    void add(atStart).catch((err: unknown) => log.warn({ err }, "Upkeep could not be scheduled"));

  tick(true);
  const timer = setInterval(tick, TICK_MS, false);
  return () => clearInterval(timer);
}

/** Every machine derives the same key, so each slot's job runs once. */
function slot(lengthMs: number): string {
  return new Date(Date.now() - (Date.now() % lengthMs)).toISOString();
}
