import { putValue, readValues } from "./instance-values.ts";
import type { Database } from "./schema.ts";

export const MAX_RESENDS = 10;
const RESENDS_AT_ONCE = 500;
/** The wait before a resend doubles from this, so the last comes within GitHub's three days. */
const FIRST_WAIT_MS = 3 * 60_000;
/** A time that only a start-up reaches. A run of failed starts must not use up every resend. */
export const NEXT_START = Number.MAX_SAFE_INTEGER;
const SEARCHED_AT = "deliveries.searched_at";

/** When GitHub's log of deliveries was last read; 0 if never. */
export async function lastSearchedAt(db: Database): Promise<number> {
  return Number((await readValues(db, [SEARCHED_AT])).get(SEARCHED_AT) ?? 0);
}

/** Makes a resend due for each failed attempt that is news. */
export async function noteMissed(
  db: Database,
  failures: { guid: string; id: string }[],
  searchedAt: number,
): Promise<void> {
  for (const { guid, id: attemptId } of failures) {
    const known = await db
      .selectFrom("missedDeliveries")
      .selectAll()
      .where("guid", "=", guid)
      .executeTakeFirst();
    if (known?.attemptId === attemptId) continue;
    const resends = known?.resends ?? 0;
    const dueAt = resends < MAX_RESENDS ? searchedAt + (2 ** resends - 1) * FIRST_WAIT_MS : NEXT_START;
    await db
      .insertInto("missedDeliveries")
      .values({ guid, attemptId, resends, dueAt, createdAt: searchedAt })
      .onConflict((conflict) => conflict.column("guid").doUpdateSet({ attemptId, dueAt }))
      .execute();
  }
  await putValue(db, SEARCHED_AT, String(searchedAt));
}

export function resendsDueBy(db: Database, time: number): Promise<{ guid: string; attemptId: string }[]> {
  return db
    .selectFrom("missedDeliveries")
    .select(["guid", "attemptId"])
    .where("dueAt", "<=", time)
    .orderBy("dueAt")
    .orderBy("attemptId")
    .limit(RESENDS_AT_ONCE)
    .execute();
}

export async function noteResent(db: Database, guid: string): Promise<void> {
  await db
    .updateTable("missedDeliveries")
    .set((eb) => ({ resends: eb("resends", "+", 1), dueAt: null }))
    .where("guid", "=", guid)
    .execute();
}
