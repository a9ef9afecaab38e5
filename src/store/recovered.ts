import type { Insertable } from "kysely";
import type { Database, Tables } from "./schema.ts";

/** Adds what was read back from GitHub. A known review is kept as it is, and a known finding is brought up to date. */
export function addRecovered(
  db: Database,
  reviews: Insertable<Tables["reviews"]>[],
  findings: Insertable<Tables["findings"]>[],
): Promise<void> {
  return db.transaction().execute(async (trx) => {
    for (const review of reviews) {
      await trx
        .insertInto("reviews")
        .values(review)
        .onConflict((conflict) => conflict.column("reviewId").doNothing())
        .execute();
    }
    for (const finding of findings) {
      const { reviewId: _, createdAt: __, ...changing } = finding;
      await trx
        .insertInto("findings")
        .values(finding)
        .onConflict((conflict) =>
          conflict.columns(["repository", "pullNumber", "findingId"]).doUpdateSet(changing),
        )
        .execute();
    }
  });
}
