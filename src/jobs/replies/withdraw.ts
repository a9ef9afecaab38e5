import { hasWritePermission } from "../../github/permissions.ts";
import { listDecisions, removeDecisions } from "../../store/decisions.ts";
import { findingsOfPull, updateFinding } from "../../store/findings.ts";
import { ownThreads, reopenThread } from "../publish/threads.ts";
import type { PullContext } from "../pull-context.ts";

/** Withdraws the decision of a thread that `login` unresolved. */
export async function withdraw(context: PullContext, threadId: string, login: string): Promise<void> {
  const { db, api, ref, key } = context;
  const [findingId, thread] = [...(await ownThreads(context))].find(([, { id }]) => id === threadId) ?? [];
  const stored = (await findingsOfPull(db, key)).find((row) => row.findingId === findingId);
  // Deliveries come in any order, so the thread may have been resolved again since.
  if (!thread || thread.isResolved || stored?.thread !== "replied") return;
  if (!(await hasWritePermission(api, ref, login))) return;

  const decisions = (await listDecisions(db, key)).filter(({ finding }) => finding.id === findingId);
  await removeDecisions(
    db,
    { repository: key.repository, actor: login },
    decisions.map(({ id }) => id),
  );
  await reopenThread(context, thread);
  await updateFinding(db, stored.id, { thread: "open" });
}
