import { sql } from "kysely";
import { recordAudit } from "./audit.ts";
import type { Database } from "./schema.ts";

/** The tables that hold a repository's history, with the other columns of their unique key. */
const UNIQUE_WITHIN_REPOSITORY: Record<string, string[]> = {
  pull_requests: ["number"],
  reviews: ["review_id"],
  findings: ["pull_number", "finding_id"],
  decisions: ["pull_number", "finding_id"],
  conventions: ["id"],
  memory_commands: ["comment_id"],
  rule_states: ["rule_id"],
  ignore_comments: ["id"],
  scanner_reports: ["sha", "name"],
  spending: ["day"],
};

/** Carries a renamed or transferred repository's history to its new name. What is there already stays. */
export async function moveRepository(
  db: Database,
  { from, to, actor }: Record<"from" | "to" | "actor", string>,
): Promise<void> {
  if (from === to) return;
  await db.transaction().execute(async (trx) => {
    for (const [name, key] of Object.entries(UNIQUE_WITHIN_REPOSITORY)) {
      const [table, columns] = [sql.table(name), sql.join(key.map(sql.ref))];
      await sql`update ${table} set repository = ${to} where repository = ${from}
        and (${columns}) not in (select ${columns} from ${table} where repository = ${to})`.execute(trx);
    }
    // The next review notes the config again.
    await trx.deleteFrom("configNotes").where("repository", "in", [from, to]).execute();
    await recordAudit(trx, { actor, action: "repository.moved", repository: to, detail: `From ${from}` });
  });
}
