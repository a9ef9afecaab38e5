import { isoDay } from "../time.ts";
import type { Database } from "./schema.ts";

/** Few enough that a delivery never waits long for the database. */
const ROWS_PER_STATEMENT = 500;

/** Deletes what is older than `before` and that no open pull request builds on. Findings stay: statistics count them. */
export async function pruneHistory(db: Database, before: number): Promise<void> {
  await pruneReviews(db, before);
  const openHeads = db.selectFrom("pullRequests").select("headSha").where("state", "=", "open");
  await db
    .deleteFrom("scannerReports")
    .where("createdAt", "<", before)
    .where("sha", "not in", openHeads)
    .execute();
  await db.deleteFrom("modelAnswers").where("createdAt", "<", before).execute();
  await db.deleteFrom("commands").where("createdAt", "<", before).execute();
  await db.deleteFrom("spending").where("day", "<", isoDay(before)).execute();
}

/** Deletes what has run out, whatever the retention. */
export async function pruneExpired(db: Database, now: number): Promise<void> {
  await db.deleteFrom("sessions").where("expiresAt", "<", now).execute();
  await db.deleteFrom("loginAttempts").where("resetsAt", "<", now).execute();
  await db.deleteFrom("locks").where("expiresAt", "<", now).execute();
}

async function pruneReviews(db: Database, before: number): Promise<void> {
  const old = db
    .selectFrom("reviews as r")
    .leftJoin("pullRequests as p", (join) =>
      join.onRef("p.repository", "=", "r.repository").onRef("p.number", "=", "r.pullNumber"),
    )
    .select("r.id")
    .where("r.createdAt", "<", before)
    .where((eb) =>
      eb.or([
        eb("r.state", "in", ["cancelled", "failed"]),
        eb.and([
          eb("r.state", "=", "published"),
          eb("p.state", "!=", "open"),
          eb("p.updatedAt", "<", before),
        ]),
      ]),
    );
  const deletion = db.deleteFrom("reviews").where("id", "in", old.limit(ROWS_PER_STATEMENT));
  while ((await deletion.executeTakeFirstOrThrow()).numDeletedRows > 0);
}
