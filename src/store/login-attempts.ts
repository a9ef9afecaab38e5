import type { Database } from "./schema.ts";

/** Adds one to the address's count, in a window that opens with its first attempt. */
export async function countAttempt(
  db: Database,
  address: string,
  windowMs: number,
): Promise<{ count: number; resetsAt: number }> {
  const now = Date.now();
  await db.deleteFrom("loginAttempts").where("resetsAt", "<=", now).execute();
  return db
    .insertInto("loginAttempts")
    .values({ address, count: 1, resetsAt: now + windowMs })
    .onConflict((conflict) =>
      conflict.column("address").doUpdateSet((eb) => ({ count: eb("loginAttempts.count", "+", 1) })),
    )
    .returning(["count", "resetsAt"])
    .executeTakeFirstOrThrow();
}

export async function refundAttempt(db: Database, address: string): Promise<void> {
  await db
    .updateTable("loginAttempts")
    .set((eb) => ({ count: eb("count", "-", 1) }))
    .where("address", "=", address)
    .execute();
}
