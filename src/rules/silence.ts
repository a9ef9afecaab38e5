import pLimit from "p-limit";
import { hasExpired } from "../decisions/decision.ts";
import type { FileDiff } from "../diff/file-diff.ts";
import type { Finding } from "../findings/finding.ts";
import type { Snapshot } from "../repository/snapshot.ts";
import { hunkExcerpts, readExcerpts } from "./checks/changed-source.ts";
import { type IgnoreComment, readIgnoreComment } from "./ignore-comment.ts";

const CONCURRENT_FILES = 8;

export type SilencedFinding = Finding & { reason: string; expiresAt: string | null };

type PlacedComment = IgnoreComment & { line: number };

/** Sets apart the findings that a `tribunal-ignore` comment covers. A leaked secret is never one of them. */
export async function applySilencing(
  findings: Finding[],
  { files, head, now }: { files: FileDiff[]; head: Snapshot | null; now: Date },
): Promise<{ kept: Finding[]; silenced: SilencedFinding[] }> {
  const paths = new Set(findings.filter(canBeSilenced).map(({ path }) => path));
  const commentsByPath = new Map(
    await pLimit(CONCURRENT_FILES).map(
      files.filter(({ path }) => paths.has(path)),
      async (file) => [file.path, await commentsIn(file, head)] as const,
    ),
  );

  const kept: Finding[] = [];
  const silenced: SilencedFinding[] = [];
  for (const finding of findings) {
    const comments = canBeSilenced(finding) ? commentsByPath.get(finding.path) : [];
    const comment = comments?.find((one) => covers(one, finding) && !hasExpired(one, now));
    if (comment) silenced.push({ ...finding, reason: comment.reason, expiresAt: comment.expiresAt });
    else kept.push(finding);
  }
  return { kept, silenced };
}

function canBeSilenced({ ruleId, source }: Finding): boolean {
  return ruleId !== null && source !== "secret";
}

async function commentsIn(file: FileDiff, head: Snapshot | null): Promise<PlacedComment[]> {
  const { excerpts } = await readExcerpts(file, head);
  // The diff's lines replace the file's, because their secrets are masked and a reason is shown in the review.
  const lines = new Map(
    [...excerpts, ...hunkExcerpts(file)].flatMap(({ text, firstLine }) =>
      text.split("\n").map((line, index) => [firstLine + index, line] as const),
    ),
  );
  return [...lines].flatMap(([line, text]) => {
    const comment = readIgnoreComment(text);
    return comment ? [{ ...comment, line }] : [];
  });
}

function covers(comment: PlacedComment, finding: Finding): boolean {
  if (!comment.ruleIds.includes(finding.ruleId?.toLowerCase() ?? "")) return false;
  if (comment.wholeFile) return true;
  const isAbove = comment.standsAlone && comment.line === finding.line - 1;
  return (
    finding.side === "head" && (isAbove || (comment.line >= finding.line && comment.line <= finding.endLine))
  );
}
