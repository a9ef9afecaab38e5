import type { Database } from "./schema.ts";

/** The payload of the first job of a kind that was added after a time. */
export async function firstPayloadSince(db: Database, kind: string, since: number): Promise<unknown> {
  const job = await db
    .selectFrom("jobs")
    .select("payload")
    .where("kind", "=", kind)
    .where("createdAt", ">=", since)
    .orderBy("id")
    .limit(1)
    .executeTakeFirst();
  return job && JSON.parse(job.payload);
}
