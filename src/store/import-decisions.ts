import { sql } from "kysely";
import type { Decision } from "../decisions/decision.ts";
import { recordAudit } from "./audit.ts";
import { toRow } from "./decisions.ts";
import type { Store } from "./store.ts";

/** Adds all or none. A decision keeps its id where that is free; one that the log already has is left as it is. */
export function importDecisions(
  { db, databaseUrl }: Store,
  { repository, actor }: { repository: string; actor: string },
  decisions: Decision[],
): Promise<number> {
  return db.transaction().execute(async (trx) => {
    const insert = async ({ id, ...decision }: Decision, keepId: boolean): Promise<boolean> => {
      const values = { ...toRow({ ...decision, repository }), ...(keepId ? { id } : {}) };
      const query = trx
        .insertInto("decisions")
        .values(values)
        .onConflict((conflict) => conflict.doNothing());
      return (await query.returning("id").execute()).length > 0;
    };
    const left: Decision[] = [];
    for (const decision of decisions) if (!(await insert(decision, true))) left.push(decision);
    if (databaseUrl) {
      const highest = sql`greatest((select max(id) from decisions), nextval('decisions_id_seq'))`;
      await sql`select setval('decisions_id_seq', ${highest})`.execute(trx);
    }
    let added = decisions.length - left.length;
    for (const decision of left) added += Number(await insert(decision, false));
    await recordAudit(trx, {
      actor,
      action: "decisions.imported",
      repository,
      detail: `${added} of ${decisions.length}`,
    });
    return added;
  });
}
