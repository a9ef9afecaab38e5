import type { Insertable, Selectable, Updateable } from "kysely";
import { type Result, resultSchema } from "../review/result.ts";
import type { PullKey } from "./pull-requests.ts";
import type { Database, Tables } from "./schema.ts";
import type { ReviewState } from "./tables/reviews.ts";

export type ReviewRow = Selectable<Tables["reviews"]>;
type NewReview = Omit<Insertable<Tables["reviews"]>, "state" | "createdAt">;

/** Starts a review, or takes up again one that failed. */
export function startReview(db: Database, review: NewReview): Promise<ReviewRow> {
  return db
    .insertInto("reviews")
    .values({ ...review, state: "running", createdAt: Date.now() })
    .onConflict((conflict) =>
      conflict.column("reviewId").doUpdateSet({ state: "running", error: null, finishedAt: null }),
    )
    .returningAll()
    .executeTakeFirstOrThrow();
}

export function updateReview(
  db: Database,
  reviewId: string,
  values: Updateable<Tables["reviews"]>,
): Promise<ReviewRow> {
  return db
    .updateTable("reviews")
    .set(values)
    .where("reviewId", "=", reviewId)
    .returningAll()
    .executeTakeFirstOrThrow();
}

export function getReview(db: Database, reviewId: string): Promise<ReviewRow | undefined> {
  return db.selectFrom("reviews").selectAll().where("reviewId", "=", reviewId).executeTakeFirst();
}

/** Oldest first. */
export function reviewsInState(db: Database, key: PullKey, states: ReviewState[]): Promise<ReviewRow[]> {
  return ofPull(db, key).where("state", "in", states).orderBy("id").execute();
}

export function lastPublished(db: Database, key: PullKey): Promise<ReviewRow | undefined> {
  return ofPull(db, key)
    .where("state", "=", "published")
    .orderBy("finishedAt", "desc")
    .orderBy("id", "desc")
    .limit(1)
    .executeTakeFirst();
}

/** The first or last published review that left a post. */
export function postedReview(
  db: Database,
  key: PullKey,
  which: "first" | "last",
): Promise<ReviewRow | undefined> {
  return ofPull(db, key)
    .where("state", "=", "published")
    .where("postId", "is not", null)
    .orderBy("finishedAt", which === "first" ? "asc" : "desc")
    .limit(1)
    .executeTakeFirst();
}

export function resultOf({ result }: Pick<ReviewRow, "result">): Result {
  return resultSchema.parse(JSON.parse(result ?? "null"));
}

function ofPull(db: Database, { repository, pullNumber }: PullKey) {
  return db
    .selectFrom("reviews")
    .selectAll()
    .where("repository", "=", repository)
    .where("pullNumber", "=", pullNumber);
}
