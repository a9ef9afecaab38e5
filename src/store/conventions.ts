import { conventionName, type SavedConvention } from "../decisions/convention.ts";
import { recordAudit } from "./audit.ts";
import type { Database } from "./schema.ts";

/** Oldest first. */
export function listConventions(db: Database, repository: string): Promise<SavedConvention[]> {
  return db
    .selectFrom("conventions")
    .selectAll()
    .where("repository", "=", repository)
    .orderBy("id")
    .execute();
}

export async function addConvention(
  db: Database,
  convention: Omit<SavedConvention, "id" | "createdAt">,
): Promise<SavedConvention> {
  const added = await db
    .insertInto("conventions")
    .values({ ...convention, createdAt: Date.now() })
    .returningAll()
    .executeTakeFirstOrThrow();
  const { createdBy: actor, repository } = added;
  await recordAudit(db, { actor, action: "convention.added", repository, detail: describe(added) });
  return added;
}

/** Null if the repository has no such convention. */
export async function removeConvention(
  db: Database,
  { repository, actor }: { repository: string; actor: string },
  id: number,
): Promise<SavedConvention | null> {
  const removed = await db
    .deleteFrom("conventions")
    .where((eb) => eb.and({ repository, id }))
    .returningAll()
    .executeTakeFirst();
  if (!removed) return null;
  await recordAudit(db, { actor, action: "convention.removed", repository, detail: describe(removed) });
  return removed;
}

function describe({ id, path, text }: SavedConvention): string {
  return `Convention ${conventionName(id)}${path === null ? "" : ` in ${path}`}: ${text}`;
}
