import type { Generated, Kysely } from "kysely";
import type { InstanceTables } from "./tables/instance.ts";
import type { MemoryTables } from "./tables/memory.ts";
import type { ReviewTables } from "./tables/reviews.ts";

// Names are camelCase here and snake_case in the database. Values are the same on SQLite and PostgreSQL:
// times are epoch milliseconds or ISO text, JSON is text, and flags are 0 or 1.

export const JOB_STATES = ["waiting", "running", "done", "parked"] as const;
export type JobState = (typeof JOB_STATES)[number];

export interface JobsTable {
  id: Generated<number>;
  kind: string;
  key: string;
  payload: string;
  lane: string | null;
  /** 0 and "" where the job belongs to no installation or repository. */
  installationId: number;
  repository: string;
  state: Generated<JobState>;
  attempts: Generated<number>;
  /** Above 0 once the job has been given up, and only telling its handler so remains. */
  parkAttempts: Generated<number>;
  error: string | null;
  runAt: number;
  leaseId: string | null;
  leaseExpiresAt: number | null;
  createdAt: number;
  finishedAt: number | null;
}

export interface Tables extends ReviewTables, MemoryTables, InstanceTables {
  jobs: JobsTable;
  /** `attemptId` is GitHub's newest failed attempt. `dueAt` is null once that one has been resent. */
  missedDeliveries: {
    guid: string;
    attemptId: string;
    resends: number;
    dueAt: number | null;
    createdAt: number;
  };
}

/** A connection or an open transaction. */
export type Database = Kysely<Tables>;
