import type { FileDiff } from "../../diff/file-diff.ts";
import { readIgnoreComment } from "../ignore-comment.ts";

/** One rule of a `tribunal-ignore` comment. */
export interface Ignore {
  ruleId: string;
  reason: string;
  expiresAt: string | null;
}

/** The comments that a file's change adds and removes. One that only moved is in neither list. */
export function ignoreChanges({ hunks }: FileDiff): Record<"added" | "removed", Ignore[]> {
  const changes: Record<"added" | "removed", Ignore[]> = { added: [], removed: [] };
  for (const { kind, text } of hunks.flatMap(({ lines }) => lines)) {
    if (kind === "context") continue;
    const comment = readIgnoreComment(text);
    if (!comment) continue;
    const opposite = changes[kind === "added" ? "removed" : "added"];
    for (const ruleId of comment.ruleIds) {
      const ignore = { ruleId, reason: comment.reason, expiresAt: comment.expiresAt };
      const twin = opposite.findIndex((other) => isSameIgnore(other, ignore));
      if (twin < 0) changes[kind].push(ignore);
      else opposite.splice(twin, 1);
    }
  }
  return changes;
}

export function isSameIgnore(a: Ignore, b: Ignore): boolean {
  return a.ruleId === b.ruleId && a.reason === b.reason && a.expiresAt === b.expiresAt;
}
