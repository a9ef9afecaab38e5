export interface DiffLine {
  kind: "added" | "removed" | "context";
  /** Without the leading marker or a trailing carriage return. */
  text: string;
  oldLine: number | null;
  newLine: number | null;
}

export interface Hunk {
  lines: DiffLine[];
}

export interface FileDiff {
  /** The path at head; for a removed file, the path it had. */
  path: string;
  previousPath: string | null;
  status: "added" | "modified" | "removed" | "renamed";
  hunks: Hunk[];
  /** Why there are no hunks. `unread` marks text that exists but could not be obtained. */
  absence: { reason: string; unread: boolean; oversized?: boolean } | null;
  /** False where GitHub shows no patch for the file, so that no line of it can carry a comment. */
  commentable: boolean;
}

export type Side = "head" | "base";

export function lineNumber(line: DiffLine, side: Side): number | null {
  return side === "head" ? line.newLine : line.oldLine;
}

export function addedLines(file: FileDiff): { line: number; text: string }[] {
  return file.hunks.flatMap((hunk) =>
    hunk.lines.flatMap(({ kind, newLine, text }) =>
      kind === "added" && newLine ? [{ line: newLine, text }] : [],
    ),
  );
}

/** GitHub accepts a comment only where its whole range lies within one hunk. */
export function canCarryComment(
  file: FileDiff,
  range: { side: Side; line: number; endLine: number },
): boolean {
  const holds = (hunk: Hunk, wanted: number): boolean =>
    hunk.lines.some((line) => lineNumber(line, range.side) === wanted);
  return (
    file.commentable &&
    range.line <= range.endLine &&
    file.hunks.some((hunk) => holds(hunk, range.line) && holds(hunk, range.endLine))
  );
}
