import { EventEmitter } from "node:events";
import type { Logger } from "pino";
import { chunks, ITEMS_PER_STATEMENT } from "../../store/chunks.ts";
import { reusableInsert } from "../../store/reusable-insert.ts";
import type { Database } from "../../store/schema.ts";
import type { Store } from "../../store/store.ts";
import type { NewJob } from "../job.ts";
import { type Dispatcher, type JobRow, WAITING_COLUMNS, type WaitingJob } from "./dispatcher.ts";
import { Leases } from "./leases.ts";
import { sqliteDispatcher } from "./sqlite-dispatcher.ts";

const READMITTED = { state: "waiting", attempts: 0, parkAttempts: 0, finishedAt: null } as const;

/** Resolves to the number of jobs that were new or readmitted. */
type Enqueue = (jobs: NewJob[]) => Promise<number>;
type NewRow = Omit<WaitingJob, "id"> & Pick<JobRow, "key" | "payload" | "createdAt">;

export async function openQueue(store: Store, log: Logger): Promise<Queue> {
  if (!store.databaseUrl) return new Queue(store.db, sqliteDispatcher(store.dataDir));
  const { pgBossDispatcher } = await import("./pg-boss-dispatcher.ts");
  return new Queue(
    store.db,
    await pgBossDispatcher(store.databaseUrl, (err) => log.error({ err }, "pg-boss failed")),
  );
}

/** Emits `added` with a kind once this process has committed jobs of that kind. */
export class Queue extends EventEmitter<{ added: [kind: string] }> {
  /** The workers' side of the queue. */
  readonly leases: Leases;
  readonly #db: Database;
  readonly #dispatcher: Dispatcher;
  readonly #upsert = reusableInsert((db, rows: NewRow[]) =>
    db
      .insertInto("jobs")
      .values(rows)
      .onConflict((conflict) =>
        conflict
          .columns(["kind", "key"])
          .doUpdateSet((eb) => ({
            ...READMITTED,
            payload: eb.ref("excluded.payload"),
            runAt: eb.ref("excluded.runAt"),
          }))
          .where("jobs.state", "=", "parked"),
      )
      .$if(this.#dispatcher.add !== undefined, (query) => query.returning(WAITING_COLUMNS)),
  );

  constructor(db: Database, dispatcher: Dispatcher) {
    super();
    this.#db = db;
    this.#dispatcher = dispatcher;
    this.leases = new Leases(db, dispatcher);
  }

  /** The jobs are durable when this resolves. On SQLite, `db` may be a connection of the caller's own. */
  async enqueue(jobs: NewJob[], db = this.#db): Promise<number> {
    if (this.#dispatcher.add || jobs.length > ITEMS_PER_STATEMENT) {
      return this.transaction((_trx, enqueue) => enqueue(jobs));
    }
    // One statement commits by itself, in one exchange with the database instead of three.
    const count = await this.#insert(db, jobs);
    for (const kind of new Set(jobs.map((job) => job.kind))) this.emit("added", kind);
    return count;
  }

  /** Commits other changes together with the jobs that they call for. */
  async transaction<Result>(work: (trx: Database, enqueue: Enqueue) => Promise<Result>): Promise<Result> {
    const kinds = new Set<string>();
    const result = await this.#db.transaction().execute((trx) =>
      work(trx, (jobs) => {
        for (const job of jobs) kinds.add(job.kind);
        return this.#insert(trx, jobs);
      }),
    );
    for (const kind of kinds) this.emit("added", kind);
    return result;
  }

  /** Gives a parked job a fresh set of attempts. False if there is no such parked job. */
  async retry(id: number): Promise<boolean> {
    const jobs = await this.#db.transaction().execute(async (trx) => {
      const readmitted = await trx
        .updateTable("jobs")
        .set({ ...READMITTED, runAt: Date.now() })
        .where("id", "=", id)
        .where("state", "=", "parked")
        .returning(WAITING_COLUMNS)
        .execute();
      await this.#dispatcher.add?.(trx, readmitted);
      return readmitted;
    });
    for (const job of jobs) this.emit("added", job.kind);
    return jobs.length > 0;
  }

  /** Runs `restore`, which fills an empty `jobs` table, and dispatches the waiting jobs in the same commit. */
  adopt<Result>(restore: (trx: Database) => Promise<Result>): Promise<Result> {
    return this.#db.transaction().execute(async (trx) => {
      const result = await restore(trx);
      const waiting = trx.selectFrom("jobs").select(WAITING_COLUMNS).where("state", "=", "waiting");
      await this.#dispatcher.add?.(trx, await waiting.execute());
      return result;
    });
  }

  close(): Promise<void> {
    return this.#dispatcher.close();
  }

  async #insert(trx: Database, jobs: NewJob[]): Promise<number> {
    const now = Date.now();
    // PostgreSQL refuses an upsert that meets the same row twice.
    const sameKey = Map.groupBy(jobs, (job) => `${job.kind} ${job.key}`);
    const rows = [...sameKey.values()]
      .flatMap((same) => same.slice(0, 1))
      .map((job) => ({
        kind: job.kind,
        key: job.key,
        payload: JSON.stringify(job.payload),
        lane: job.lane ?? null,
        installationId: job.tenant?.installationId ?? 0,
        repository: job.tenant?.repository?.toLowerCase() ?? "",
        runAt: job.runAt?.getTime() ?? now,
        createdAt: now,
      }));
    let count = 0;
    for (const chunk of chunks(rows)) {
      const { rows: added, numAffectedRows } = await this.#upsert(trx, chunk);
      await this.#dispatcher.add?.(trx, added as WaitingJob[]);
      count += Number(numAffectedRows);
    }
    return count;
  }
}
