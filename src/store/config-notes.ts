import { hash } from "node:crypto";
import type { DeclaredRule } from "../rules/governance/declared.ts";
import { recordAudit } from "./audit.ts";
import { chunks } from "./chunks.ts";
import { AUTOMATIC, NOT_DEMOTED } from "./rule-states.ts";
import type { Database } from "./schema.ts";

/** Keeps what the default branch's config says. While that stays the same, it costs one small read. */
export async function noteConfig(
  db: Database,
  repository: string,
  config: { rules: DeclaredRule[]; memory: boolean },
): Promise<void> {
  const note = { digest: hash("sha256", JSON.stringify(config)), memory: Number(config.memory) };
  if ((await readNote(db, repository))?.digest === note.digest) return;
  await db.transaction().execute(async (trx) => {
    // First, because its row lock makes the reviews of one repository take turns here.
    await trx
      .insertInto("configNotes")
      .values({ repository, ...note })
      .onConflict((conflict) => conflict.column("repository").doUpdateSet(note))
      .execute();
    await trx.updateTable("ruleStates").set({ inForce: 0 }).where("repository", "=", repository).execute();
    await noteEdits(trx, repository, config.rules);
    await noteInForce(trx, repository, config.rules);
  });
}

/** Adds the rules that only another branch has. Its older or newer copies of known ones are not edits. */
export async function noteBranchRules(
  db: Database,
  repository: string,
  rules: DeclaredRule[],
): Promise<void> {
  const query = db.selectFrom("ruleStates").select("ruleId").where("repository", "=", repository);
  const known = new Set((await query.where("inForce", "=", 1).execute()).map(({ ruleId }) => ruleId));
  await noteInForce(
    db,
    repository,
    rules.filter(({ ruleId }) => !known.has(ruleId)),
  );
}

export async function isMemoryKnownOff(db: Database, repository: string): Promise<boolean> {
  return (await readNote(db, repository))?.memory === 0;
}

function readNote(db: Database, repository: string): Promise<{ digest: string; memory: number } | undefined> {
  return db.selectFrom("configNotes").selectAll().where("repository", "=", repository).executeTakeFirst();
}

async function noteEdits(db: Database, repository: string, rules: DeclaredRule[]): Promise<void> {
  const rows = await db.selectFrom("ruleStates").selectAll().where("repository", "=", repository).execute();
  const before = new Map(rows.map((row) => [row.ruleId, row]));
  for (const rule of rules) {
    const { ruleId, mode, digest } = rule;
    const row = before.get(ruleId);
    if (!row || row.digest === digest) continue;
    const endsDemotion = row.demotedTo !== null && row.mode !== mode;
    await db
      .updateTable("ruleStates")
      .set({
        ...rule,
        builtin: Number(rule.builtin),
        countsSince: Date.now(),
        ...(endsDemotion && NOT_DEMOTED),
      })
      .where((eb) => eb.and({ repository, ruleId }))
      .execute();
    if (!endsDemotion) continue;
    const detail = `${ruleId} is at ${mode}, since its file was edited.`;
    await recordAudit(db, { actor: AUTOMATIC, action: "rule.restored", repository, detail });
  }
}

async function noteInForce(db: Database, repository: string, rules: DeclaredRule[]): Promise<void> {
  const fresh = { repository, inForce: 1, createdAt: Date.now(), countsSince: 0 };
  for (const chunk of chunks(rules)) {
    await db
      .insertInto("ruleStates")
      .values(chunk.map((rule) => ({ ...rule, ...fresh, builtin: Number(rule.builtin) })))
      .onConflict((conflict) => conflict.columns(["repository", "ruleId"]).doUpdateSet({ inForce: 1 }))
      .execute();
  }
}
