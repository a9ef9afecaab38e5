import type { Database, JobState } from "../../store/schema.ts";
import type { JobRow } from "./dispatcher.ts";

const PRUNED_PER_STATEMENT = 1000;

export interface JobRecord
  extends Pick<JobRow, "id" | "kind" | "key" | "lane" | "state" | "attempts" | "error"> {
  repository: string | null;
  payload: unknown;
  runAt: string;
  createdAt: string;
  finishedAt: string | null;
}

interface JobQuery {
  state?: JobState | undefined;
  kind?: string | undefined;
  repository?: string | undefined;
  /** The `nextCursor` of the page before. */
  cursor?: number | undefined;
  limit: number;
}

/** Newest first. */
export async function listJobs(
  db: Database,
  { state, kind, repository, cursor, limit }: JobQuery,
): Promise<{ jobs: JobRecord[]; nextCursor: number | null }> {
  let query = db.selectFrom("jobs").selectAll();
  if (state) query = query.where("state", "=", state);
  if (kind) query = query.where("kind", "=", kind);
  if (repository) query = query.where("repository", "=", repository.toLowerCase());
  if (cursor !== undefined) query = query.where("id", "<", cursor);
  const rows = await query
    .orderBy("id", "desc")
    .limit(limit + 1)
    .execute();
  const jobs = rows.slice(0, limit).map(toRecord);
  return { jobs, nextCursor: rows.length > limit ? (jobs.at(-1)?.id ?? null) : null };
}

function toRecord(row: JobRow): JobRecord {
  const { id, kind, key, lane, state, attempts, error } = row;
  return {
    ...{ id, kind, key, lane, state, attempts, error },
    repository: row.repository || null,
    payload: JSON.parse(row.payload),
    runAt: new Date(row.runAt).toISOString(),
    createdAt: new Date(row.createdAt).toISOString(),
    finishedAt: row.finishedAt === null ? null : new Date(row.finishedAt).toISOString(),
  };
}

interface QueueDepth {
  kind: string;
  state: JobState;
  count: number;
  /** How long ago the earliest of these jobs fell due; 0 if none has. */
  oldestAgeMs: number;
}

/** One row for each kind and state that has jobs, finished ones aside. */
export async function queueDepth(db: Database): Promise<QueueDepth[]> {
  const rows = await db
    .selectFrom("jobs")
    .select(({ fn }) => ["kind", "state", fn.countAll<number>().as("count"), fn.min("runAt").as("earliest")])
    .where("state", "in", ["waiting", "running", "parked"])
    .groupBy(["state", "kind"])
    .execute();
  return rows.map(({ earliest, ...row }) => ({ ...row, oldestAgeMs: Math.max(0, Date.now() - earliest) }));
}

export async function countWaiting(db: Database): Promise<number> {
  const { count } = await db
    .selectFrom("jobs")
    .select(({ fn }) => fn.countAll<number>().as("count"))
    .where("state", "=", "waiting")
    .executeTakeFirstOrThrow();
  return count;
}

/** Deletes jobs that were done or parked before a time, and with them the memory of their keys. */
export async function pruneJobs(db: Database, before: Date): Promise<number> {
  const old = db.selectFrom("jobs").select("id").where("finishedAt", "<", before.getTime());
  let pruned = 0;
  for (;;) {
    const { numDeletedRows } = await db
      .deleteFrom("jobs")
      .where("id", "in", old.limit(PRUNED_PER_STATEMENT))
      .where("finishedAt", "is not", null)
      .executeTakeFirstOrThrow();
    if (numDeletedRows === 0n) return pruned;
    pruned += Number(numDeletedRows);
  }
}
