import type { Insertable } from "kysely";
import type { Database, Tables } from "./schema.ts";

/** `actor` is a GitHub login, or where the change was made, such as `command line`. `action` reads like `job.retried`. */
export async function recordAudit(
  db: Database,
  entry: Omit<Insertable<Tables["audit"]>, "createdAt">,
): Promise<void> {
  await db
    .insertInto("audit")
    .values({ ...entry, createdAt: Date.now() })
    .execute();
}
