import type { Selectable } from "kysely";
import type { Database, Tables } from "./schema.ts";

/** Names a pull request in the database. `repository` is in lower case. */
export interface PullKey {
  repository: string;
  pullNumber: number;
}

type PullRow = Selectable<Tables["pullRequests"]>;

export async function notePull(
  db: Database,
  { repository, pullNumber }: PullKey,
  { headSha, state, paused }: Pick<PullRow, "headSha" | "state"> & { paused?: boolean },
): Promise<void> {
  const values = {
    headSha,
    state,
    updatedAt: Date.now(),
    ...(paused === undefined ? {} : { paused: Number(paused) }),
  };
  await db
    .insertInto("pullRequests")
    .values({ repository, number: pullNumber, ...values })
    .onConflict((conflict) => conflict.columns(["repository", "number"]).doUpdateSet(values))
    .execute();
}

export function getPullRow(db: Database, { repository, pullNumber }: PullKey): Promise<PullRow | undefined> {
  return db
    .selectFrom("pullRequests")
    .selectAll()
    .where("repository", "=", repository)
    .where("number", "=", pullNumber)
    .executeTakeFirst();
}
