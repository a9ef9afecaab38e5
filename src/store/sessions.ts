import type { Database } from "./schema.ts";

export async function saveSession(db: Database, tokenHash: string, expiresAt: number): Promise<void> {
  await db.insertInto("sessions").values({ tokenHash, expiresAt }).execute();
}

export async function isLiveSession(db: Database, tokenHash: string): Promise<boolean> {
  const session = await db
    .selectFrom("sessions")
    .select("expiresAt")
    .where("tokenHash", "=", tokenHash)
    .executeTakeFirst();
  return session !== undefined && session.expiresAt > Date.now();
}

export async function deleteSession(db: Database, tokenHash: string): Promise<void> {
  await db.deleteFrom("sessions").where("tokenHash", "=", tokenHash).execute();
}
