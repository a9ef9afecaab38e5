import { chunks } from "./chunks.ts";
import type { Database } from "./schema.ts";

/** Moves decisions and findings along with a merge's renames. All are looked up first, since two files can swap names. */
export async function followRenames(
  db: Database,
  repository: string,
  renames: Map<string, string>,
): Promise<void> {
  for (const table of ["decisions", "findings"] as const) {
    const moved = [];
    for (const chunk of chunks([...renames.keys()])) {
      const query = db.selectFrom(table).select(["id", "path"]).where("repository", "=", repository);
      moved.push(await query.where("path", "in", chunk).execute());
    }
    for (const { id, path } of moved.flat()) {
      await db
        .updateTable(table)
        .set({ path: renames.get(path) })
        .where("id", "=", id)
        .execute();
    }
  }
}
