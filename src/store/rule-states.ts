import type { Selectable } from "kysely";
import type { Demotion, KnownRule } from "../rules/governance/stages.ts";
import { recordAudit } from "./audit.ts";
import type { Database, Tables } from "./schema.ts";

type RuleRow = Selectable<Tables["ruleStates"]>;

export const NOT_DEMOTED = { demotedTo: null, demotedAt: null, demotionReason: null };

/** Who the audit trail says made a change that no person asked for. */
export const AUTOMATIC = "tribunal";

export async function listKnownRules(db: Database, repository: string): Promise<KnownRule[]> {
  const rows = await db.selectFrom("ruleStates").selectAll().where("repository", "=", repository).execute();
  return rows.map((row) => ({
    id: row.ruleId,
    mode: row.demotedTo ?? row.mode,
    class: row.class,
    builtin: row.builtin === 1,
    inForce: row.inForce === 1,
    createdAt: row.createdAt,
    countsSince: row.countsSince,
    demotion: demotionOf(row),
  }));
}

/** Those that hold today, newest first. */
export async function listDemotions(db: Database, repository: string): Promise<Demotion[]> {
  const rows = await db
    .selectFrom("ruleStates")
    .selectAll()
    .where("repository", "=", repository)
    .where("demotedTo", "is not", null)
    .orderBy("demotedAt", "desc")
    .execute();
  return rows.flatMap((row) => demotionOf(row) ?? []);
}

/** Does nothing if the rule has changed since it was read, so two workers never take it down two stages. */
export function demoteRule(
  db: Database,
  repository: string,
  rule: KnownRule,
  { to, reason }: Pick<Demotion, "to" | "reason">,
): Promise<void> {
  return db.transaction().execute(async (trx) => {
    const now = Date.now();
    const { numUpdatedRows } = await trx
      .updateTable("ruleStates")
      .set({ demotedTo: to, demotedAt: now, demotionReason: reason, countsSince: now })
      .where((eb) => eb.and({ repository, ruleId: rule.id, countsSince: rule.countsSince }))
      .executeTakeFirst();
    if (numUpdatedRows === 0n) return;
    const detail = `${rule.id} from ${rule.mode} to ${to}. ${reason}`;
    await recordAudit(trx, { actor: AUTOMATIC, action: "rule.demoted", repository, detail });
  });
}

/** Gives a rule back the mode in its file. False if it was not demoted. It opens its own transaction. */
export function undoDemotion(
  db: Database,
  { repository, actor }: { repository: string; actor: string },
  ruleId: string,
): Promise<boolean> {
  return db.transaction().execute(async (trx) => {
    const restored = await trx
      .updateTable("ruleStates")
      .set({ ...NOT_DEMOTED, countsSince: Date.now() })
      .where((eb) => eb.and({ repository, ruleId }))
      .where("demotedTo", "is not", null)
      .returning("mode")
      .executeTakeFirst();
    if (!restored) return false;
    const detail = `${ruleId} is back at ${restored.mode}.`;
    await recordAudit(trx, { actor, action: "rule.restored", repository, detail });
    return true;
  });
}

function demotionOf({ ruleId, mode, demotedTo, demotedAt, demotionReason }: RuleRow): Demotion | null {
  if (demotedTo === null) return null;
  const at = new Date(demotedAt ?? 0).toISOString();
  return { ruleId, from: mode, to: demotedTo, reason: demotionReason ?? "", at };
}
