import { isBlocker } from "../findings/finding.ts";
import type { Result, Verdict } from "./result.ts";

/** Code computes the verdict, so that no model can talk a failure into an approval. */
export function judge({
  block,
  findings,
  gaps,
  files,
}: Pick<Result, "block" | "findings" | "gaps" | "files">): Verdict {
  if (block) return "block";
  if (findings.some(isBlocker)) return "request_changes";
  if (gaps.length > 0 || files.some(({ unread }) => unread)) return "incomplete";
  return files.some(({ status }) => status === "reviewed") ? "approve" : "skipped";
}
