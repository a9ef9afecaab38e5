import { randomUUID } from "node:crypto";
import { type SelectQueryBuilder, sql, type Updateable } from "kysely";
import type { Database, JobsTable, Tables } from "../../store/schema.ts";
import { type Dispatcher, type JobRow, laneIsFree, WAITING_COLUMNS } from "./dispatcher.ts";

const CRASHED = "The worker stopped without finishing the job.";

type Change = Pick<Updateable<JobsTable>, "attempts" | "parkAttempts" | "error" | "leaseExpiresAt">;
export type Ending = Change & ({ state: "done" | "parked" } | { state: "waiting"; runAt: number });

/** Hands jobs to workers. Every write names its lease, so a worker that lost one can change nothing. */
export class Leases {
  readonly #db: Database;
  readonly #dispatcher: Dispatcher;

  constructor(db: Database, dispatcher: Dispatcher) {
    this.#db = db;
    this.#dispatcher = dispatcher;
  }

  /** Call once, before the first `take`. True if no other worker is alive, so that no lease need be waited out. */
  async join(): Promise<boolean> {
    // Read first: a worker that starts after the check must keep the jobs that it takes.
    const leftRunning = await this.#running().execute();
    const alone = await this.#dispatcher.join();
    if (alone) for (const job of leftRunning) await this.#putBack(job);
    return alone;
  }

  /** The attempt is counted here, so that one which ends in a crash counts too. */
  async take(kind: string, leaseMs: number): Promise<JobRow | null> {
    // An idle poll only reads.
    const due = this.#db
      .selectFrom("jobs")
      .select("id")
      .where("state", "=", "waiting")
      .where("kind", "=", kind)
      .where("runAt", "<=", Date.now());
    if (!(await due.limit(1).executeTakeFirst())) return null;
    return this.#withDispatcher(async (trx) => {
      const id = await this.#dispatcher.take(trx, kind);
      if (id === null) return null;
      const taken = await trx
        .updateTable("jobs")
        .set({
          state: "running",
          leaseId: randomUUID(),
          leaseExpiresAt: Date.now() + leaseMs,
          attempts: sql`attempts + 1`,
        })
        .where("id", "=", id)
        .$if(!this.#dispatcher.add, (query) =>
          query.where("state", "=", "waiting").where(laneIsFree(Date.now())),
        )
        .returningAll()
        .executeTakeFirst();
      // Another process was quicker, so there may be more to take.
      return taken ?? this.take(kind, leaseMs);
    });
  }

  /** Changes a job that keeps running. False if the lease was lost. */
  async update(job: JobRow, change: Change): Promise<boolean> {
    const { numUpdatedRows } = await this.#db
      .updateTable("jobs")
      .set(change)
      .where("id", "=", job.id)
      .where("leaseId", "=", job.leaseId)
      .executeTakeFirstOrThrow();
    return numUpdatedRows > 0;
  }

  /** Ends the lease. False if it was already lost or, with `unlessRenewed`, has been renewed since `job` was read. */
  end(job: JobRow, ending: Ending, { unlessRenewed = false } = {}): Promise<boolean> {
    const finishedAt = ending.state === "waiting" ? null : Date.now();
    return this.#withDispatcher(async (trx) => {
      const ended = await trx
        .updateTable("jobs")
        .set({ ...ending, finishedAt, leaseId: null, leaseExpiresAt: null })
        .where("id", "=", job.id)
        .where("leaseId", "=", job.leaseId)
        .$if(unlessRenewed, (query) => query.where("leaseExpiresAt", "=", job.leaseExpiresAt))
        .returning(WAITING_COLUMNS)
        .executeTakeFirst();
      if (!ended) return false;
      await this.#dispatcher.remove?.(trx, ended);
      if (ending.state === "waiting") await this.#dispatcher.add?.(trx, [ended]);
      return true;
    });
  }

  /**
   * A dispatcher with records of its own must change them along with the job's. Without one, a single statement
   * does, and SQLite's one write lock is not held across turns of a busy event loop.
   */
  #withDispatcher<Value>(work: (trx: Database) => Promise<Value>): Promise<Value> {
    return this.#dispatcher.add ? this.#db.transaction().execute(work) : work(this.#db);
  }

  /** Puts back the jobs whose workers have gone silent. */
  async recoverExpired(): Promise<void> {
    for (const job of await this.#running().where("leaseExpiresAt", "<", Date.now()).execute()) {
      await this.#putBack(job);
    }
  }

  #running(): SelectQueryBuilder<Tables, "jobs", JobRow> {
    return this.#db.selectFrom("jobs").selectAll().where("state", "=", "running");
  }

  #putBack(job: JobRow): Promise<boolean> {
    const error = job.parkAttempts > 0 ? job.error : CRASHED;
    return this.end(job, { state: "waiting", runAt: job.runAt, error }, { unlessRenewed: true });
  }
}
