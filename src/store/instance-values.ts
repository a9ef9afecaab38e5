import type { Database } from "./schema.ts";

/** The stored value, or `value` once it is stored. Processes that start together all get the same one. */
export async function keepFirstValue(db: Database, name: string, value: string): Promise<string> {
  await db
    .insertInto("instanceValues")
    .values({ name, value })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
  return (
    await db.selectFrom("instanceValues").select("value").where("name", "=", name).executeTakeFirstOrThrow()
  ).value;
}
