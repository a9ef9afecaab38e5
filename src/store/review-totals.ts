import { sql } from "kysely";
import type { ReviewRow } from "./reviews.ts";
import type { Database } from "./schema.ts";

export interface ReviewTotals extends Pick<ReviewRow, "state" | "verdict"> {
  /** UTC days since 1970. */
  day: number;
  reviews: number;
  /** How many of the reviews have a time, and a known cost. A sum over none is null. */
  timed: number;
  priced: number;
  ms: number | null;
  costUsd: number | null;
  fallbacks: number | null;
}

/** One row for each day, state and verdict. The index `reviews_for_totals` holds every column that this reads. */
export function reviewTotals(db: Database, since: number, repository?: string): Promise<ReviewTotals[]> {
  const recent = db
    .selectFrom("reviews")
    .select(({ fn }) => [
      sql<number>`created_at / 86400000`.as("day"),
      "state",
      "verdict",
      fn.countAll<number>().as("reviews"),
      fn.count<number>("ms").as("timed"),
      fn.count<number>("costUsd").as("priced"),
      fn.sum<number | null>("ms").as("ms"),
      fn.sum<number | null>("costUsd").as("costUsd"),
      fn.sum<number | null>("fallbacks").as("fallbacks"),
    ])
    .where("createdAt", ">=", since)
    .groupBy(["day", "state", "verdict"]);
  // The concatenation keeps SQLite from the index by repository, which would make it read each whole review.
  return (repository ? recent.where(sql`repository || ''`, "=", repository) : recent).execute();
}
