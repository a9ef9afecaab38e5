import { sql } from "kysely";
import { MAX_CONVENTIONS, type SavedConvention } from "../decisions/convention.ts";
import type { Log } from "../decisions/export-file.ts";
import { UsageError } from "../errors.ts";
import { recordAudit } from "./audit.ts";
import { listConventions } from "./conventions.ts";
import { toRow } from "./decisions.ts";
import type { Database } from "./schema.ts";
import type { Store } from "./store.ts";

/**
 * Adds all or none, and gives those that were new. An entry keeps its id where that is free; one that the log
 * already has is left as it is.
 */
export function importDecisions(
  { db, databaseUrl }: Store,
  { repository, actor }: { repository: string; actor: string },
  log: Log,
): Promise<Log> {
  return db.transaction().execute(async (trx) => {
    const add = async <Entry extends { id: number }>(
      table: "decisions" | "conventions",
      entries: Entry[],
      rowOf: (entry: Entry) => ReturnType<typeof toRow> | SavedConvention,
    ): Promise<Entry[]> => {
      const insert = async (entry: Entry, id: number | undefined): Promise<boolean> => {
        const query = trx.insertInto(table).values({ ...rowOf(entry), id, repository });
        return (
          (
            await query
              .onConflict((conflict) => conflict.doNothing())
              .returning("id")
              .execute()
          ).length > 0
        );
      };
      const added = new Set<Entry>();
      for (const entry of entries) if (await insert(entry, entry.id)) added.add(entry);
      if (databaseUrl) {
        const sequence = sql.lit(`${table}_id_seq`);
        const highest = sql`greatest((select max(id) from ${sql.table(table)}), nextval(${sequence}))`;
        await sql`select setval(${sequence}, ${highest})`.execute(trx);
      }
      for (const entry of entries)
        if (!added.has(entry) && (await insert(entry, undefined))) added.add(entry);
      return [...added];
    };
    const unknown = await newConventions(trx, repository, log.conventions);
    const conventions = await add("conventions", unknown, (convention) => convention);
    const decisions = await add("decisions", log.decisions, toRow);
    const detail = `${decisions.length + conventions.length} of ${log.decisions.length + log.conventions.length}`;
    await recordAudit(trx, { actor, action: "decisions.imported", repository, detail });
    return { decisions, conventions };
  });
}

async function newConventions(
  db: Database,
  repository: string,
  conventions: SavedConvention[],
): Promise<SavedConvention[]> {
  const keyOf = ({ path, text }: SavedConvention): string => JSON.stringify([path, text]);
  const known = await listConventions(db, repository);
  const unknown = new Map(conventions.map((convention) => [keyOf(convention), convention]));
  for (const convention of known) unknown.delete(keyOf(convention));
  const total = known.length + unknown.size;
  if (unknown.size === 0 || total <= MAX_CONVENTIONS) return [...unknown.values()];
  throw new UsageError(
    `${repository} would have ${total} conventions, and keeps at most ${MAX_CONVENTIONS}. Remove some first. Nothing was imported.`,
  );
}
