import { type Finding, isBlocker, isSignedByLead } from "../findings/finding.ts";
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

/** A block lasts as long as the finding that the lead signed. Without a `reason`, that finding's message stands in. */
export function blockAmong(findings: Finding[], reason: string | undefined): Result["block"] {
  const signed = findings.find(isSignedByLead);
  return signed ? { reason: reason ?? signed.message, path: signed.path, quote: signed.quote } : null;
}
