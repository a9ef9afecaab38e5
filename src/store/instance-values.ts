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

export async function readValues(db: Database, names: string[]): Promise<Map<string, string>> {
  const rows = await db
    .selectFrom("instanceValues")
    .selectAll()
    .where("name", "in", names)
    .orderBy("name")
    .execute();
  return new Map(rows.map(({ name, value }) => [name, value]));
}

export async function putValue(db: Database, name: string, value: string): Promise<void> {
  await db
    .insertInto("instanceValues")
    .values({ name, value })
    .onConflict((conflict) => conflict.column("name").doUpdateSet({ value }))
    .execute();
}

/** True for exactly one of the callers that remove a value at the same time. */
export async function removeValue(db: Database, name: string): Promise<boolean> {
  const result = await db.deleteFrom("instanceValues").where("name", "=", name).executeTakeFirst();
  return result.numDeletedRows > 0;
}
