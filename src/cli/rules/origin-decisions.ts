import type { Environment } from "../../config/environment.ts";
import type { Decision } from "../../decisions/decision.ts";
import { UsageError } from "../../errors.ts";
import { originFullName } from "../../repository/origin.ts";
import { listDecisions } from "../../store/decisions.ts";
import { findDatabase, withStore } from "../store.ts";

/** The decisions on the repositories that these clones' `origin` remotes name. None where there is no database. */
export async function decisionsOfOrigins(
  environment: Environment,
  roots: string[],
): Promise<{ decisions: Decision[]; notices: string[] }> {
  const unread = (cause: string): { decisions: Decision[]; notices: string[] } => ({
    decisions: [],
    notices: environment.DATABASE_URL ? [`Accepted findings are not read. ${cause}`] : [],
  });
  const database = await findDatabase(environment).catch((error: unknown) => {
    if (error instanceof UsageError && environment.DATABASE_URL) return error;
    throw error;
  });
  if (database instanceof UsageError) return unread(database.message);
  if (database.lack) return unread(`${database.lack}.`);
  const origins = await Promise.all(roots.map(originFullName));
  const notices = roots
    .filter((_, index) => origins[index] === null)
    .map(
      (root) => `${root} has no origin remote that names OWNER/REPO, so its accepted findings are not read.`,
    );
  const names = [...new Set(origins.filter((name) => name !== null))];
  const decisions = await withStore(database, "if present", ({ db }) =>
    Promise.all(names.map((repository) => listDecisions(db, { repository }))),
  );
  return { decisions: decisions.flat(), notices };
}
