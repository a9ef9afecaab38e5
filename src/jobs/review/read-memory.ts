import type { FileDiff } from "../../diff/file-diff.ts";
import type { Memory } from "../../review/request.ts";
import { decisionsNear, latestDismissals } from "../../store/bearing-decisions.ts";
import { listConventions } from "../../store/conventions.ts";
import { listDecisions } from "../../store/decisions.ts";
import { findingsOfPull } from "../../store/findings.ts";
import type { PullKey } from "../../store/pull-requests.ts";
import { lastPublished, resultOf } from "../../store/reviews.ts";
import type { Database } from "../../store/schema.ts";

export async function readMemory(db: Database, key: PullKey, files: FileDiff[]): Promise<Memory> {
  const paths = files.flatMap(({ path, previousPath }) => (previousPath ? [path, previousPath] : path));
  const [own, dismissals, conventions, findings, previous] = await Promise.all([
    listDecisions(db, key),
    latestDismissals(db, key.repository, paths),
    listConventions(db, key.repository),
    findingsOfPull(db, key),
    lastPublished(db, key),
  ]);
  return {
    decisions: [...own, ...dismissals.filter(({ pullNumber }) => pullNumber !== key.pullNumber)],
    decisionsNear: (findingsByPath) => decisionsNear(db, key.repository, findingsByPath),
    conventions,
    earlier: findings.flatMap(({ finding, state, fixedAt }) => {
      if (state === "open") return { finding, state };
      // Only one that was once reported has a time at which it ended.
      return fixedAt === null ? [] : { finding, state: "fixed" as const };
    }),
    previous: previous ? resultOf(previous) : null,
  };
}
