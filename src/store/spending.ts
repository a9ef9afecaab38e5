import { isoDay } from "../time.ts";
import type { Database } from "./schema.ts";

/** Adds to what a repository has spent this UTC day, and gives the new total across all processes. */
export async function addSpending(db: Database, repository: string, usd: number): Promise<number> {
  const row = await db
    .insertInto("spending")
    .values({ repository, day: isoDay(Date.now()), usd })
    .onConflict((conflict) =>
      conflict.columns(["repository", "day"]).doUpdateSet((eb) => ({ usd: eb("spending.usd", "+", usd) })),
    )
    .returning("usd")
    .executeTakeFirstOrThrow();
  return row.usd;
}
