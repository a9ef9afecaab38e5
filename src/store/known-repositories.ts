import type { Database } from "./schema.ts";

/** Every repository that something is stored about, by name. */
export async function knownRepositories(db: Database): Promise<string[]> {
  const tables = ["reviews", "findings", "decisions", "conventions"] as const;
  const rows = await Promise.all(
    tables.map((table) => db.selectFrom(table).select("repository").distinct().execute()),
  );
  return [...new Set(rows.flat().map(({ repository }) => repository))].sort();
}
