import {
  type Expression,
  type ExpressionBuilder,
  expressionBuilder,
  type Selectable,
  type SqlBool,
} from "kysely";
import type { Database, JobsTable, Tables } from "../../store/schema.ts";

export type JobRow = Selectable<JobsTable>;
export type WaitingJob = Pick<JobRow, "id" | "kind" | "lane" | "installationId" | "repository" | "runAt">;
export const WAITING_COLUMNS = ["id", "kind", "lane", "installationId", "repository", "runAt"] as const;

/**
 * Decides which waiting job runs next. The `jobs` table keeps each job's record on both engines, and
 * `add` and `remove` share a transaction with the change to that record, so the two cannot disagree.
 */
export interface Dispatcher {
  /** Absent, like `remove`, where the dispatcher keeps nothing of its own. */
  add?(trx: Database, jobs: WaitingJob[]): Promise<void>;
  /** The id of a due job whose lane is free. */
  take(trx: Database, kind: string): Promise<number | null>;
  /** A job that was taken is no longer running. */
  remove?(trx: Database, job: WaitingJob): Promise<void>;
  /** Called before this process takes its first job. True if no other worker can be alive. */
  join(): Promise<boolean>;
  close(): Promise<void>;
}

/** Holds for a row of `jobs` if nothing runs in its lane and nothing before it there is due. */
export function laneIsFree(now: number): Expression<SqlBool> {
  const eb: ExpressionBuilder<Tables, "jobs"> = expressionBuilder();
  const others = eb.selectFrom("jobs as other").select("other.id").whereRef("other.lane", "=", "jobs.lane");
  const running = others.where("other.state", "=", "running");
  const ahead = others
    .where("other.state", "=", "waiting")
    .whereRef("other.id", "<", "jobs.id")
    .where("other.runAt", "<=", now);
  return eb.and([eb.not(eb.exists(running)), eb.not(eb.exists(ahead))]);
}
