import type { SavedConvention } from "../../decisions/convention.ts";
import { removeConvention } from "../conventions.ts";
import type { Database } from "../schema.ts";
import { type Filters, type Page, type PageQuery, readPage } from "./page.ts";

export function queryConventions(
  db: Database,
  query: PageQuery & Filters<{ repository: string }>,
): Promise<Page<SavedConvention>> {
  return readPage(db.selectFrom("conventions").selectAll(), query, { repository: query.repository });
}

/** Removes and audits a convention of any repository. False if there is no such convention. */
export function removeConventionById(db: Database, id: number, actor: string): Promise<boolean> {
  return db.transaction().execute(async (trx) => {
    const row = await trx
      .selectFrom("conventions")
      .select("repository")
      .where("id", "=", id)
      .executeTakeFirst();
    return row !== undefined && (await removeConvention(trx, { ...row, actor }, id)) !== null;
  });
}
