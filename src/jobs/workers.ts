import { setImmediate } from "node:timers/promises";
import type { Logging } from "../logging.ts";
import { Attempt, type AttemptSettings } from "./attempt.ts";
import type { JobHandler, Pool } from "./job.ts";
import type { Queue } from "./queue/queue.ts";

/** How soon a job that another process added, or whose time has come, is noticed. */
const POLL_MS = 500;
const QUICK_POOL_SIZE = 8;
/** Leaves time to abort and release what is still running within a container's ten seconds. */
const FINISH_MS = 5000;

interface WorkerOptions {
  queue: Queue;
  handlers: JobHandler[];
  logging: Pick<Logging, "log" | "redact">;
  reviewWorkers: number;
  leaseMs: number;
  backoffMs: number;
}

export interface Workers {
  /** Takes no more jobs, lets the running ones finish for a while, then releases them without counting an attempt. */
  stop(finishMs?: number): Promise<void>;
}

/** Runs the jobs of the kinds that have a handler, and leaves the rest waiting. */
export async function startWorkers(options: WorkerOptions): Promise<Workers> {
  const { queue, handlers, logging, leaseMs, backoffMs } = options;
  const { log, redact } = logging;
  const shutdown = new AbortController();
  const settings = { leases: queue.leases, leaseMs, backoffMs, log, redact, shutdown: shutdown.signal };
  const sizeOf = (pool: Pool): number => (pool === "reviews" ? options.reviewWorkers : QUICK_POOL_SIZE);
  const pools = [...Map.groupBy(handlers, (handler) => handler.pool)].map(
    ([pool, members]) => new WorkerPool(members, sizeOf(pool), settings),
  );
  const wake = (kind?: string): void => {
    for (const pool of pools) if (kind === undefined || pool.handles(kind)) pool.wake();
  };

  let recovery: Promise<void> | undefined;
  function poll(): void {
    recovery ??= queue.leases
      .recoverExpired()
      .catch((err: unknown) => log.warn({ err }, "Expired leases could not be recovered"))
      .finally(() => {
        recovery = undefined;
        wake();
      });
  }

  await queue.leases.join();
  queue.on("added", wake);
  const timer = setInterval(poll, Math.min(POLL_MS, leaseMs, Math.max(backoffMs, 20)));
  poll();

  return {
    async stop(finishMs = FINISH_MS) {
      clearInterval(timer);
      queue.off("added", wake);
      const deadline = setTimeout(() => shutdown.abort(new Error("The service is stopping.")), finishMs);
      await Promise.all([recovery, ...pools.map((pool) => pool.drain())]);
      clearTimeout(deadline);
    },
  };
}

class WorkerPool {
  readonly #handlers: JobHandler[];
  readonly #size: number;
  readonly #settings: AttemptSettings;
  readonly #running = new Set<Promise<void>>();
  #filling: Promise<void> | undefined;
  #woken = false;
  #draining = false;

  constructor(handlers: JobHandler[], size: number, settings: AttemptSettings) {
    this.#handlers = handlers;
    this.#size = size;
    this.#settings = settings;
  }

  handles(kind: string): boolean {
    return this.#handlers.some((handler) => handler.kind === kind);
  }

  wake(): void {
    this.#woken = true;
    this.#filling ??= this.#fill()
      .catch((err: unknown) => this.#settings.log.warn({ err }, "No job could be leased"))
      .finally(() => {
        this.#filling = undefined;
        if (this.#woken) this.wake();
      });
  }

  async drain(): Promise<void> {
    this.#draining = true;
    await this.#filling;
    await Promise.all(this.#running);
  }

  async #fill(): Promise<void> {
    do {
      // Wakes that come together share one search.
      await setImmediate();
      this.#woken = false;
    } while (!this.#draining && this.#running.size < this.#size && (await this.#startOne()));
  }

  async #startOne(): Promise<boolean> {
    for (const [index, handler] of this.#handlers.entries()) {
      const job = await this.#settings.leases.take(handler.kind, this.#settings.leaseMs);
      if (!job) continue;
      // The kinds of a pool take turns.
      this.#handlers.push(...this.#handlers.splice(index, 1));
      const attempt = new Attempt(job, handler, this.#settings).run().then(() => {
        this.#running.delete(attempt);
        this.wake();
      });
      this.#running.add(attempt);
      return true;
    }
    return false;
  }
}
