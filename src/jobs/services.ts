import { RateLimitError } from "../github/errors.ts";
import { type JobContext, RetryAt } from "./job.ts";
import type { Queue } from "./queue/queue.ts";
import type { Runtime } from "./runtime.ts";

/** What the handlers of a running service work with. */
export interface Services {
  /** Asked for at each job, since set-up can change it. */
  runtime(): Promise<Runtime>;
  queue: Queue;
}

/** Puts a job back until GitHub's rate limit lifts, without counting an attempt. */
export function patiently<Job extends JobContext<unknown>>(
  run: (job: Job) => Promise<void>,
): (job: Job) => Promise<void> {
  return (job) =>
    run(job).catch((error: unknown) => {
      throw error instanceof RateLimitError ? new RetryAt(error.retryAt, error.message) : error;
    });
}
