import { type Expression, expressionBuilder, type SqlBool } from "kysely";
import type { Database, Tables } from "./schema.ts";

/** Few enough that a delivery never waits long for the database. */
const ROWS_PER_STATEMENT = 500;

/** Deletes what is older than `before` and that no open pull request, issue or rule builds on. */
export async function pruneHistory(db: Database, before: number): Promise<void> {
  const reviews = db
    .selectFrom("reviews")
    .select("id")
    .where("createdAt", "<", before)
    .where((eb) =>
      eb.or([
        eb("state", "in", ["cancelled", "failed"]),
        eb.and([eb("state", "=", "published"), pullEnded("reviews", ["closed", "merged"], before)]),
      ]),
    );
  await untilNone(db.deleteFrom("reviews").where("id", "in", reviews.limit(ROWS_PER_STATEMENT)));

  // A closed pull request can be reopened, and its findings must not be posted again.
  const findings = db
    .selectFrom("findings")
    .select("id")
    .where("ruleId", "is", null)
    .where("issueNumber", "is", null)
    .where(pullEnded("findings", ["merged"], before));
  await untilNone(db.deleteFrom("findings").where("id", "in", findings.limit(ROWS_PER_STATEMENT)));

  const openHeads = db.selectFrom("pullRequests").select("headSha").where("state", "=", "open");
  await db
    .deleteFrom("scannerReports")
    .where("createdAt", "<", before)
    .where("sha", "not in", openHeads)
    .execute();
  await db.deleteFrom("modelAnswers").where("createdAt", "<", before).execute();
  await db.deleteFrom("commands").where("createdAt", "<", before).execute();
  await db.deleteFrom("spending").where("day", "<", new Date(before).toISOString().slice(0, 10)).execute();
}

/** Deletes what has run out, whatever the retention. */
export async function pruneExpired(db: Database, now: number): Promise<void> {
  await db.deleteFrom("sessions").where("expiresAt", "<", now).execute();
  await db.deleteFrom("loginAttempts").where("resetsAt", "<", now).execute();
  await db.deleteFrom("locks").where("expiresAt", "<", now).execute();
}

function pullEnded(
  table: "reviews" | "findings",
  states: ("closed" | "merged")[],
  before: number,
): Expression<SqlBool> {
  const eb = expressionBuilder<Tables, "reviews" | "findings">();
  return eb.exists(
    eb
      .selectFrom("pullRequests as pull")
      .select("pull.number")
      .whereRef("pull.repository", "=", `${table}.repository`)
      .whereRef("pull.number", "=", `${table}.pullNumber`)
      .where("pull.state", "in", states)
      .where("pull.updatedAt", "<", before),
  );
}

async function untilNone(deletion: {
  executeTakeFirstOrThrow(): Promise<{ numDeletedRows: bigint }>;
}): Promise<void> {
  while ((await deletion.executeTakeFirstOrThrow()).numDeletedRows > 0);
}
