import type { Selectable } from "kysely";
import type { Database, Tables } from "../schema.ts";
import { type Filters, type Page, type PageQuery, readPage } from "./page.ts";

export type AuditEntry = Selectable<Tables["audit"]>;

export function queryAudit(
  db: Database,
  query: PageQuery & Filters<Pick<AuditEntry, "repository" | "actor" | "action">>,
): Promise<Page<AuditEntry>> {
  const { repository, actor, action } = query;
  const rows = db.selectFrom("audit").selectAll();
  return readPage(rows, query, { repository: repository?.toLowerCase(), actor, action });
}
