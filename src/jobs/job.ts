import type { Logger } from "pino";
import { z } from "zod";

/** Whose work a job is. Installations take turns, and so do the repositories within one. */
interface Tenant {
  installationId: number | null;
  repository: string | null;
}

interface Placement {
  /** Unique within the kind. Adding a key again changes nothing, except that it readmits a parked job. */
  key: string;
  /** Jobs of one lane run one at a time and in order, whatever their kind. One that is not yet due is passed. */
  lane?: string | null;
  tenant?: Tenant;
  runAt?: Date;
}

export interface NewJob extends Placement {
  kind: string;
  payload: unknown;
}

export interface JobKind<Payload> {
  name: string;
  payload: z.ZodType<Payload>;
}

export function newJob<Payload>(
  kind: JobKind<Payload>,
  payload: NoInfer<Payload>,
  placement: Placement,
): NewJob {
  return { kind: kind.name, payload, ...placement };
}

export interface JobContext<Payload> {
  payload: Payload;
  key: string;
  /** From 1. */
  attempt: number;
  /** Aborted when the lease is lost, time runs out or the service stops. Check it before each outside write. */
  signal: AbortSignal;
  log: Logger;
}

/** Each pool has its own workers, so that neither a long review nor a slow receiver holds up the others. */
export type Pool = "reviews" | "events" | "notifications";

interface Handling<Payload> {
  pool: Pool;
  /** The wait after each failure; one more failure parks the job. By default it grows from the back-off setting. */
  retryDelaysMs?: readonly number[];
  /** Repeats the default schedule's longest wait this many more times. */
  extraRetries?: number;
  /** May run more than once for a job. */
  run(job: JobContext<Payload>): Promise<void>;
  /** Runs at least once when the job is given up. `error` has had its secrets redacted. */
  onParked?(job: JobContext<Payload> & { error: string }): Promise<void>;
}

export interface JobHandler extends Handling<unknown> {
  kind: string;
}

export function jobHandler<Payload>(kind: JobKind<Payload>, handling: Handling<Payload>): JobHandler {
  return {
    ...handling,
    kind: kind.name,
    async run(job) {
      const parsed = kind.payload.safeParse(job.payload);
      if (!parsed.success) throw new NeverRetry(`The payload is not valid: ${z.prettifyError(parsed.error)}`);
      await handling.run({ ...job, payload: parsed.data });
    },
    async onParked(job) {
      const parsed = kind.payload.safeParse(job.payload);
      if (parsed.success) await handling.onParked?.({ ...job, payload: parsed.data });
    },
  };
}

/** Thrown by a handler to run again at a given time, as after a rate limit. It counts as no attempt. */
export class RetryAt extends Error {
  override readonly name = "RetryAt";
  readonly at: Date;

  constructor(at: Date, reason: string) {
    super(reason);
    this.at = at;
  }
}

/** Thrown by a handler when another attempt cannot help. The job is parked at once. */
export class NeverRetry extends Error {
  override readonly name = "NeverRetry";
}
