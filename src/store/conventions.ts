import type { Selectable } from "kysely";
import type { Database, Tables } from "./schema.ts";

/** Oldest first. */
export function listConventions(
  db: Database,
  repository: string,
): Promise<Selectable<Tables["conventions"]>[]> {
  return db
    .selectFrom("conventions")
    .selectAll()
    .where("repository", "=", repository)
    .orderBy("id")
    .execute();
}
