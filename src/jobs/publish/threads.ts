import { readFindingId } from "../../github/render/inline-comment.ts";
import { markResolved, unmarkResolved } from "../../github/render/status-notes.ts";
import { updateReviewComment } from "../../github/review-comments.ts";
import { listThreads, resolveThread, type Thread, unresolveThread } from "../../github/threads.ts";
import { findingsOfPull, type StoredFinding, updateFinding } from "../../store/findings.ts";
import { shortSha } from "../../text/phrases.ts";
import type { PullContext } from "../pull-context.ts";

/** Our threads by finding id. A marker in anyone else's comment counts for nothing. */
export async function ownThreads({ api, ref }: PullContext): Promise<Map<string, Thread>> {
  return new Map(
    (await listThreads(api, ref)).flatMap((thread) => {
      const [first] = thread.comments;
      const id = first && api.isUs(first.author) ? readFindingId(first.body) : null;
      return id === null ? [] : [[id, thread] as const];
    }),
  );
}

/** Closes the threads of findings that ended, and reopens those of findings that came back. */
export async function syncThreads(context: PullContext, headSha: string): Promise<void> {
  const isOutOfStep = ({ state, thread, finding }: StoredFinding): boolean =>
    finding.placement === "inline" && thread === (state === "open" ? "fixed" : "open");
  const findings = (await findingsOfPull(context.db, context.key)).filter(isOutOfStep);
  if (findings.length === 0) return;
  const threads = await ownThreads(context);
  for (const { id, findingId, state } of findings) {
    const thread = threads.get(findingId);
    const note = `${state === "silenced" ? "Silenced in the code" : "No longer found"} as of ${shortSha(headSha)}.`;
    if (thread) await (state === "open" ? reopenThread(context, thread) : closeThread(context, thread, note));
    await updateFinding(context.db, id, { thread: state === "open" ? "open" : "fixed" });
  }
}

/** Resolving needs `contents: write`. Without it, the note on our comment has to do. */
export async function closeThread(context: PullContext, thread: Thread, note: string): Promise<void> {
  await editFirstComment(context, thread, (body) => markResolved(body, note));
  if (!thread.isResolved) await resolveThread(context.api, thread.id);
}

export async function reopenThread(context: PullContext, thread: Thread): Promise<void> {
  await editFirstComment(context, thread, unmarkResolved);
  if (thread.isResolved) await unresolveThread(context.api, thread.id);
}

async function editFirstComment(
  { api, ref }: PullContext,
  { comments: [first] }: Thread,
  edit: (body: string) => string,
): Promise<void> {
  if (first && edit(first.body) !== first.body)
    await updateReviewComment(api, ref, first.id, edit(first.body));
}
