import type { Selectable } from "kysely";
import { type Page, type PageQuery, readPage } from "./queries/page.ts";
import type { Database, JobState, JobsTable } from "./schema.ts";

export type StoredJob = Selectable<JobsTable>;

/** The jobs of the given kinds, or those of all other kinds. */
export function queryJobsByKinds(
  db: Database,
  query: PageQuery & { state: JobState | undefined },
  which: "in" | "not in",
  kinds: string[],
): Promise<Page<StoredJob>> {
  return readPage(db.selectFrom("jobs").selectAll().where("kind", which, kinds), query, {
    state: query.state,
  });
}

export function getJob(db: Database, id: number): Promise<StoredJob | undefined> {
  return db.selectFrom("jobs").selectAll().where("id", "=", id).executeTakeFirst();
}

export async function countParkedJobs(db: Database): Promise<number> {
  const parked = db.selectFrom("jobs").where("state", "=", "parked");
  return (await parked.select(({ fn }) => fn.countAll<number>().as("count")).executeTakeFirstOrThrow()).count;
}
