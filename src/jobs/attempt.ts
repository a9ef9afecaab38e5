import { addAbortListener } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import { messageOf } from "../errors.ts";
import { shorten } from "../text/phrases.ts";
import { HOUR_MS } from "../time.ts";
import { type JobContext, type JobHandler, NeverRetry, RetryAt } from "./job.ts";
import type { JobRow } from "./queue/dispatcher.ts";
import type { Ending, Leases } from "./queue/leases.ts";

/** Multiples of the back-off setting. At its default they ride out about half an hour of trouble. */
const BACKOFF_STEPS = [1, 3, 9, 27, 81, 243];
const MAX_PARK_ATTEMPTS = 4;
const MAX_ATTEMPT_MS = HOUR_MS;
const MAX_ERROR_LENGTH = 2000;
/** How long an aborted handler has to unwind before its job is handed on regardless. */
const UNWIND_MS = 1000;

export interface AttemptSettings {
  leases: Leases;
  leaseMs: number;
  backoffMs: number;
  log: Logger;
  redact(text: string): string;
  /** Aborted when the service can wait no longer. */
  shutdown: AbortSignal;
}

function retryDelays({ retryDelaysMs, extraRetries = 0 }: JobHandler, backoffMs: number): readonly number[] {
  const extra = Array.from({ length: extraRetries }, () => Math.max(...BACKOFF_STEPS));
  return retryDelaysMs ?? [...BACKOFF_STEPS, ...extra].map((step) => step * backoffMs);
}

/** One run of a leased job: keeps the lease alive, calls the handler, and records how it ended. */
export class Attempt {
  readonly #job: JobRow;
  readonly #handler: JobHandler;
  readonly #settings: AttemptSettings;
  readonly #log: Logger;
  readonly #lost = new AbortController();
  #expiry: NodeJS.Timeout | undefined;

  constructor(job: JobRow, handler: JobHandler, settings: AttemptSettings) {
    this.#job = job;
    this.#handler = handler;
    this.#settings = settings;
    this.#log = settings.log.child({ job: job.id, kind: job.kind, key: job.key });
    this.#expireAt(job.leaseExpiresAt ?? 0);
  }

  /** Never rejects. */
  async run(): Promise<void> {
    const heartbeat = setInterval(() => void this.#renew(), this.#settings.leaseMs / 4);
    try {
      const ending = await this.#work();
      await this.#record(() => this.#settings.leases.end(this.#job, ending));
    } catch (err) {
      this.#log.warn({ err }, "The job's outcome was not recorded; it passes to another worker");
    } finally {
      clearInterval(heartbeat);
      clearTimeout(this.#expiry);
    }
  }

  async #work(): Promise<Ending> {
    const { attempts, parkAttempts, error } = this.#job;
    const delays = retryDelays(this.#handler, this.#settings.backoffMs);
    if (parkAttempts > 0 || attempts > delays.length + 1) return this.#park(error ?? "", attempts - 1);
    try {
      await this.#call((context) => this.#handler.run(context));
      return { state: "done", error: null };
    } catch (err) {
      this.#lost.signal.throwIfAborted();
      const error = shorten(this.#settings.redact(messageOf(err)), MAX_ERROR_LENGTH);
      const uncounted = { state: "waiting", attempts: attempts - 1 } as const;
      if (err instanceof RetryAt) return { ...uncounted, runAt: err.at.getTime(), error };
      if (this.#settings.shutdown.aborted) return { ...uncounted, runAt: this.#job.runAt };
      this.#log.warn({ err, attempt: attempts }, "The job failed");
      const delay = delays[attempts - 1];
      if (err instanceof NeverRetry || delay === undefined) return this.#park(error, attempts);
      return { state: "waiting", runAt: Date.now() + delay, error };
    }
  }

  /** Giving up is recorded before the handler is told, so that a crash repeats the telling and not the job. */
  async #park(error: string, attempts: number): Promise<Ending> {
    const parkAttempts = this.#job.parkAttempts + 1;
    await this.#record(() => this.#settings.leases.update(this.#job, { error, attempts, parkAttempts }));
    try {
      if (parkAttempts <= MAX_PARK_ATTEMPTS) {
        await this.#call(async (job) => this.#handler.onParked?.({ ...job, attempt: attempts, error }));
      }
    } catch (err) {
      this.#log.warn({ err }, "The job's failure could not be reported");
      if (err instanceof RetryAt) return { state: "waiting", runAt: err.at.getTime(), parkAttempts: 1 };
      if (parkAttempts < MAX_PARK_ATTEMPTS && !(err instanceof NeverRetry)) {
        return { state: "waiting", runAt: Date.now() + this.#settings.backoffMs * 3 ** parkAttempts };
      }
    }
    this.#log.error({ error }, "The job was parked");
    return { state: "parked" };
  }

  async #call(step: (context: JobContext<unknown>) => Promise<void>): Promise<void> {
    const { key, attempts: attempt, payload } = this.#job;
    const overdue = new AbortController();
    const timer = setTimeout(() => overdue.abort(new Error("The job ran for an hour.")), MAX_ATTEMPT_MS);
    const signal = AbortSignal.any([this.#lost.signal, this.#settings.shutdown, overdue.signal]);
    const abandoned = Promise.withResolvers<never>();
    const listener = addAbortListener(signal, () => setTimeout(abandoned.reject, UNWIND_MS, signal.reason));
    try {
      const running = step({ payload: JSON.parse(payload), key, attempt, signal, log: this.#log });
      await Promise.race([running, abandoned.promise]);
    } finally {
      clearTimeout(timer);
      listener[Symbol.dispose]();
    }
  }

  async #renew(): Promise<void> {
    const { leases, leaseMs } = this.#settings;
    const leaseExpiresAt = Date.now() + leaseMs;
    try {
      if (await leases.update(this.#job, { leaseExpiresAt })) this.#expireAt(leaseExpiresAt);
      else this.#loseLease();
    } catch (err) {
      this.#log.warn({ err }, "The job's lease was not renewed");
    }
  }

  /** A worker cut off from the database cannot be told that its lease has gone, so it keeps time itself. */
  #expireAt(time: number): void {
    clearTimeout(this.#expiry);
    this.#expiry = setTimeout(() => this.#loseLease(), Math.max(0, time - Date.now())).unref();
  }

  #loseLease(): void {
    this.#lost.abort(new Error("The job's lease was lost."));
  }

  /** Keeps trying while the lease lasts: a database that is locked for a moment must not repeat finished work. */
  async #record(write: () => Promise<boolean>): Promise<void> {
    for (;;) {
      try {
        if (await write()) return;
        break;
      } catch (error) {
        if (this.#lost.signal.aborted || this.#settings.shutdown.aborted) throw error;
        await sleep(200);
      }
    }
    throw new Error("The job's lease was lost.");
  }
}
