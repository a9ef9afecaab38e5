import { chunks } from "../chunks.ts";
import type { ReviewRow } from "../reviews.ts";
import type { Database } from "../schema.ts";
import type { ReviewState } from "../tables/reviews.ts";

export const END_STATES: ReviewState[] = ["published", "cancelled", "failed"];
/** A failed review can be taken up again. */
const CHANGEABLE_STATES: ReviewState[] = ["running", "publishing", "failed"];
/** PostgreSQL can commit a lower id after a higher one, so the newest ids are looked at again. */
const OVERLAP = 100;

type EndedReview = Pick<ReviewRow, "state" | "result">;

/**
 * Follows the reviews of all processes from now on. Each call of the function that it gives yields those that
 * have ended since the call before. The calls must not overlap.
 */
export async function followEndedReviews(db: Database): Promise<() => AsyncGenerator<EndedReview>> {
  const reviews = db.selectFrom("reviews").select(["id", "state"]);
  const newest = await reviews.orderBy("id", "desc").limit(1).executeTakeFirst();
  let floor = (newest?.id ?? 0) - OVERLAP;
  const atStart = await reviews
    .where((eb) => eb("id", ">", floor).or("state", "in", CHANGEABLE_STATES))
    .execute();
  const known = new Map(atStart.map(({ id, state }) => [id, state]));

  return async function* () {
    const rows = await reviews.where("id", ">", floor).orderBy("id").execute();
    const nextFloor = Math.max(floor, (rows.at(-1)?.id ?? 0) - OVERLAP);
    for (const ids of chunks([...known.keys()].filter((id) => id <= floor))) {
      rows.push(...(await reviews.where("id", "in", ids).execute()));
    }
    for (const { id, state } of rows) {
      if (END_STATES.includes(state) && known.get(id) !== state) {
        const row = await db.selectFrom("reviews").select("result").where("id", "=", id).executeTakeFirst();
        known.set(id, state);
        yield { state, result: row?.result ?? null };
      }
    }
    floor = nextFloor;
    known.clear();
    for (const { id, state } of rows)
      if (id > floor || CHANGEABLE_STATES.includes(state)) known.set(id, state);
  };
}
