import type { Insertable, Selectable } from "kysely";
import type { Decision } from "../decisions/decision.ts";
import { findingSchema } from "../findings/finding.ts";
import { recordAudit } from "./audit.ts";
import { chunks } from "./chunks.ts";
import type { PullKey } from "./pull-requests.ts";
import type { Database, Tables } from "./schema.ts";

type NewDecision = Omit<Decision, "id">;

/** Logs a decision, in place of an earlier one on the same finding. */
export async function saveDecision(
  db: Database,
  decision: NewDecision,
  actor = decision.decidedBy,
): Promise<Decision> {
  const values = toRow(decision);
  const row = await db
    .insertInto("decisions")
    .values(values)
    .onConflict((conflict) => conflict.columns(["repository", "pullNumber", "findingId"]).doUpdateSet(values))
    .returningAll()
    .executeTakeFirstOrThrow();
  const saved = toDecision(row);
  await recordAudit(db, {
    actor,
    action: "decision.logged",
    repository: saved.repository,
    detail: describe(saved),
  });
  return saved;
}

/** Removes those of `ids` that belong to the repository, and says which they were. */
export async function removeDecisions(
  db: Database,
  { repository, actor }: { repository: string; actor: string },
  ids: number[],
): Promise<Decision[]> {
  const removed: Decision[] = [];
  for (const chunk of chunks(ids)) {
    const query = db.deleteFrom("decisions").where("repository", "=", repository).where("id", "in", chunk);
    removed.push(...(await query.returningAll().execute()).map(toDecision));
  }
  for (const decision of removed) {
    await recordAudit(db, { actor, action: "decision.removed", repository, detail: describe(decision) });
  }
  return removed;
}

/** Oldest first. */
export async function listDecisions(
  db: Database,
  of: { repository: string; pullNumber?: number },
): Promise<Decision[]> {
  const { repository, pullNumber } = of;
  const where = pullNumber === undefined ? { repository } : { repository, pullNumber };
  return (
    await db
      .selectFrom("decisions")
      .selectAll()
      .where((eb) => eb.and(where))
      .orderBy("id")
      .execute()
  ).map(toDecision);
}

/** The decisions that can bear on a review: those on its files, and those made on its pull request. */
export async function decisionsFor(db: Database, key: PullKey, paths: string[]): Promise<Decision[]> {
  const found = new Map((await listDecisions(db, key)).map((decision) => [decision.id, decision]));
  for (const chunk of chunks(paths)) {
    const rows = await db
      .selectFrom("decisions")
      .selectAll()
      .where("repository", "=", key.repository)
      .where("path", "in", chunk)
      .execute();
    for (const row of rows) found.set(row.id, toDecision(row));
  }
  return [...found.values()];
}

export async function markCodeChanged(
  db: Database,
  key: PullKey,
  findingIds: string[],
  changed: boolean,
): Promise<void> {
  for (const chunk of chunks(findingIds)) {
    await db
      .updateTable("decisions")
      .set({ codeChanged: Number(changed) })
      .where("repository", "=", key.repository)
      .where("pullNumber", "=", key.pullNumber)
      .where("findingId", "in", chunk)
      .execute();
  }
}

export function toDecision({
  category: _,
  findingId: __,
  ...row
}: Selectable<Tables["decisions"]>): Decision {
  return {
    ...row,
    finding: findingSchema.parse(JSON.parse(row.finding)),
    codeChanged: row.codeChanged === 1,
  };
}

export function toRow({ finding, codeChanged, ...decision }: NewDecision): Insertable<Tables["decisions"]> {
  return {
    ...decision,
    category: finding.category,
    findingId: finding.id,
    finding: JSON.stringify(findingSchema.parse(finding)),
    codeChanged: Number(codeChanged),
  };
}

function describe({ id, type, path, finding }: Decision): string {
  return `Decision ${id} (${type}) on ${path}: ${finding.title}`;
}
