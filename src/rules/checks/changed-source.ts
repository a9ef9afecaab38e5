import type { SgNode } from "@ast-grep/napi";
import type { DiffLine, FileDiff } from "../../diff/file-diff.ts";
import { RepositoryError, type Snapshot } from "../../repository/snapshot.ts";
import { decodeSource } from "../../text/decode.ts";

export const MAX_SOURCE_BYTES = 2 ** 20;

/** Consecutive lines of a file at head: all of it, or one hunk. */
export interface Excerpt {
  text: string;
  firstLine: number;
  isWhole: boolean;
}

/** The lines of the head file that the diff shows, by number. */
export function shownLines(file: FileDiff): Map<number, DiffLine> {
  const shown = new Map<number, DiffLine>();
  for (const hunk of file.hunks) {
    for (const line of hunk.lines) if (line.newLine !== null) shown.set(line.newLine, line);
  }
  return shown;
}

export function hunkExcerpts(file: FileDiff): Excerpt[] {
  return file.hunks.flatMap((hunk) => {
    const lines = hunk.lines.filter(({ newLine }) => newLine !== null);
    const firstLine = lines[0]?.newLine;
    if (!firstLine) return [];
    const isWhole = file.status === "added" && file.hunks.length === 1 && firstLine === 1;
    return [{ text: lines.map(({ text }) => text).join("\n"), firstLine, isWhole }];
  });
}

/** The whole file where it can be had, else its hunks. `refusal` says why the repository would not give it. */
export async function readExcerpts(
  file: FileDiff,
  head: Snapshot | null,
): Promise<{ excerpts: Excerpt[]; refusal: string | null }> {
  const hunks = hunkExcerpts(file);
  if (!head || hunks[0]?.isWhole) return { excerpts: hunks, refusal: null };
  try {
    const bytes = await head.readFile(file.path, MAX_SOURCE_BYTES);
    return {
      excerpts: bytes ? [{ text: decodeSource(bytes), firstLine: 1, isWhole: true }] : hunks,
      refusal: null,
    };
  } catch (error) {
    if (!(error instanceof RepositoryError)) throw error;
    return { excerpts: hunks, refusal: error.message };
  }
}

export interface ParsedExcerpt extends Excerpt {
  root: SgNode;
}

/** The lines that a node covers. One that ends with a line break does not cover the next line. */
export function linesOf(node: SgNode, { firstLine }: Excerpt): { line: number; endLine: number } {
  const { start, end } = node.range();
  const last = end.column === 0 && end.line > start.line ? end.line - 1 : end.line;
  return { line: start.line + firstLine, endLine: last + firstLine };
}

export function numbersFrom(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}
