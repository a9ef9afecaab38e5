import { readReply } from "../../decisions/reply.ts";
import { readFinding } from "../../github/render/inline-comment.ts";
import { isMarkedResolved } from "../../github/render/status-notes.ts";
import type { Thread } from "../../github/threads.ts";
import type { ReportedFinding } from "../../review/result.ts";
import type { Entry } from "./state.ts";

export type KnownEntry = Entry & { finding: ReportedFinding };

/** The pull request's findings: those of the saved state, and those that only a thread still tells of. */
export function knownFindings(saved: Entry[], threads: Map<string, Thread>): KnownEntry[] {
  const entries = new Map([...threads].map(([id, thread]) => [id, entryOf(id, thread)]));
  for (const entry of saved) {
    const finding = entry.finding ?? entries.get(entry.findingId)?.finding ?? null;
    entries.set(entry.findingId, { ...entry, finding });
  }
  return [...entries.values()].flatMap(({ finding, ...entry }) => {
    if (!finding) return [];
    const isUnresolved = entry.wasResolved && threads.get(entry.findingId)?.isResolved === false;
    // As a thread that was closed for a fix, it is reopened if its finding stands.
    return entry.thread === "replied" && isUnresolved
      ? { ...entry, finding, thread: "fixed", decisionUrl: null }
      : { ...entry, finding };
  });
}

function entryOf(findingId: string, { comments: [first, ...replies] }: Thread): Entry {
  const finding = readFinding(first?.body ?? "");
  const isFixed =
    isMarkedResolved(first?.body ?? "") && !replies.some(({ body }) => readReply(body, new Date()));
  return {
    findingId,
    finding: finding && { ...finding, placement: "inline", carried: true },
    state: isFixed ? "fixed" : "open",
    fixedAt: isFixed ? Date.now() : null,
    thread: isFixed ? "fixed" : "open",
    wasResolved: false,
    lastReplyId: 0,
    decisionUrl: null,
    issueNumber: null,
    issueState: null,
  };
}
