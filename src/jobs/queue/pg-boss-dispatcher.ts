import { sql } from "kysely";
import { fromKysely, type JobInsert, PgBoss } from "pg-boss";
import { messageOf, UsageError } from "../../errors.ts";
import type { Database } from "../../store/schema.ts";
import { type Dispatcher, laneIsFree, WAITING_COLUMNS, type WaitingJob } from "./dispatcher.ts";

/** A job ranks as if it had come this much later for each job of its repository that waits ahead of it. */
const SECONDS_PER_JOB_AHEAD = 10;
/** pg-boss priorities are 32-bit, so they count seconds from here. */
const PRIORITY_EPOCH = Date.UTC(2026, 0);
const BUSY_LANE_DELAY_MS = 500;
const MAX_BUSY_LANES_PER_TAKE = 10;

/**
 * A pg-boss queue for each kind. A lane is a singleton key, an installation is a group, and repositories
 * are interleaved by priority. Retries and leases follow the job's record, so pg-boss's supervisor is off.
 */
export async function pgBossDispatcher(
  databaseUrl: string,
  onError: (error: Error) => void,
): Promise<Dispatcher> {
  // Its own connections serve only its migrations and its list of queues.
  const boss = new PgBoss({
    connectionString: databaseUrl,
    max: 2,
    supervise: false,
    schedule: false,
    registerInstance: false,
  });
  try {
    await boss.on("error", onError).start();
  } catch (error) {
    await boss.stop({ graceful: false });
    throw new UsageError(
      `Cannot start pg-boss: ${messageOf(error)}. The user in DATABASE_URL must be able to create the schema pgboss.`,
    );
  }
  const servedByKind = new Map<string, Set<string>>();
  const created = new Set<string>();

  async function send(trx: Database, kind: string, tickets: JobInsert[]): Promise<void> {
    if (!created.has(kind)) await boss.createQueue(kind, { policy: "singleton" });
    created.add(kind);
    await boss.insert(kind, tickets, { db: through(trx) });
  }

  async function remove(trx: Database, job: Pick<WaitingJob, "id" | "kind">): Promise<void> {
    await boss.deleteJob(job.kind, ticketId(job.id), { db: through(trx) });
  }

  /** Each installation is served once in a round; the round ends when no other has work. */
  async function fetchFairly(trx: Database, kind: string): Promise<Fetched | undefined> {
    const served = servedByKind.get(kind) ?? new Set();
    servedByKind.set(kind, served);
    const [ticket] = await boss.fetch<{ jobId: number }>(kind, {
      db: through(trx),
      includeMetadata: true,
      ignoreGroups: [...served],
    });
    if (ticket) {
      served.add(ticket.groupId ?? "");
      return { jobId: ticket.data.jobId, priority: ticket.priority };
    }
    if (served.size === 0) return undefined;
    served.clear();
    return fetchFairly(trx, kind);
  }

  return {
    async add(trx, jobs) {
      for (const [kind, ofKind] of Map.groupBy(jobs, (job) => job.kind)) {
        await send(trx, kind, await rankedTickets(trx, kind, ofKind));
      }
    },
    async take(trx, kind) {
      // pg-boss keeps a lane to itself only within one queue. Across kinds the record decides, under this lock.
      await sql`select pg_advisory_xact_lock(hashtext('tribunal lanes'))`.execute(trx);
      for (let tries = 0; tries < MAX_BUSY_LANES_PER_TAKE; tries++) {
        const fetched = await fetchFairly(trx, kind);
        if (!fetched) break;
        const job = await trx
          .selectFrom("jobs")
          .select(WAITING_COLUMNS)
          .select((eb) => eb.and([laneIsFree(Date.now())]).as("free"))
          .where("id", "=", fetched.jobId)
          .where("state", "=", "waiting")
          .executeTakeFirst();
        if (job?.free) return job.id;
        await remove(trx, { id: fetched.jobId, kind });
        if (!job) continue;
        await send(trx, kind, [
          ticketFor({ ...job, runAt: Date.now() + BUSY_LANE_DELAY_MS }, fetched.priority),
        ]);
      }
      return null;
    },
    remove,
    join: async () => false,
    close: () => boss.stop({ graceful: false }),
  };
}

interface Fetched {
  jobId: number;
  priority: number;
}

async function rankedTickets(trx: Database, kind: string, jobs: WaitingJob[]): Promise<JobInsert[]> {
  const backlog = await trx
    .selectFrom("jobs")
    .select((eb) => ["repository", eb.fn.countAll<number>().as("count")])
    .where("state", "=", "waiting")
    .where("kind", "=", kind)
    .where("installationId", "in", [...new Set(jobs.map((job) => job.installationId))])
    .where("repository", "in", [...new Set(jobs.map((job) => job.repository))])
    .groupBy("repository")
    .execute();
  // The counts include these jobs, so the last of each repository has all the others ahead of it.
  const waiting = new Map(backlog.map(({ repository, count }) => [repository, count]));
  return jobs
    .toSorted((a, b) => b.id - a.id)
    .map((job) => {
      const ahead = (waiting.get(job.repository) ?? 1) - 1;
      waiting.set(job.repository, ahead);
      const seconds = Math.floor((job.runAt - PRIORITY_EPOCH) / 1000) + ahead * SECONDS_PER_JOB_AHEAD;
      return ticketFor(job, -seconds);
    });
}

function ticketFor(job: WaitingJob, priority: number): JobInsert {
  return {
    id: ticketId(job.id),
    data: { jobId: job.id },
    singletonKey: job.lane ?? ticketId(job.id),
    group: { id: String(job.installationId) },
    priority,
    ...(job.runAt > Date.now() && { startAfter: new Date(job.runAt) }),
  };
}

function ticketId(jobId: number): string {
  return `00000000-0000-4000-8000-${jobId.toString(16).padStart(12, "0")}`;
}

function through(db: Database): ReturnType<typeof fromKysely> {
  return fromKysely(db.withoutPlugins());
}
