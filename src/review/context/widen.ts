import type { DiffLine, FileDiff, Hunk } from "../../diff/file-diff.ts";
import { functionName } from "./definitions.ts";

const MAX_FUNCTION_LINES = 150;

export interface Span {
  first: number;
  last: number;
}

export interface Widened {
  hunks: Hunk[];
  /** The functions that the changes lie in. */
  functions: string[];
}

/** Grows each hunk to the function around it. The lines that it adds are context, with no old number. */
export function widen(file: FileDiff, head: string[]): Widened {
  const functions = file.hunks.flatMap(editedLines).flatMap((line) => enclosingFunction(head, line) ?? []);
  return {
    hunks: withContext(file.hunks, head, functions),
    functions: [...new Set(functions.map(({ name }) => name))],
  };
}

/** The hunks, with the head's lines in `spans` filled in around them. */
export function withContext(hunks: Hunk[], head: string[], spans: Span[]): Hunk[] {
  const wanted = new Set(
    spans.flatMap(({ first, last }) =>
      Array.from({ length: last - first + 1 }, (_, offset) => first + offset),
    ),
  );
  const joined: Hunk[] = [];
  let next = 1;
  let open = false;
  const append = (lines: DiffLine[]): void => {
    if (!open) joined.push({ lines: [] });
    for (const line of lines) joined.at(-1)?.lines.push(line);
    open = true;
  };
  const fillUpTo = (end: number): void => {
    for (; next < end; next++) {
      const text = head[next - 1];
      if (text !== undefined && wanted.has(next))
        append([{ kind: "context", text, oldLine: null, newLine: next }]);
      else open = false;
    }
  };
  for (const { lines } of hunks) {
    const numbers = lines.flatMap(({ newLine }) => newLine ?? []);
    fillUpTo(numbers[0] ?? next);
    append(lines);
    next = (numbers.at(-1) ?? next - 1) + 1;
  }
  fillUpTo(head.length + 1);
  return joined;
}

/** Where each run of changes begins and ends, as head lines. */
function editedLines({ lines }: Hunk): number[] {
  return lines.flatMap((line, index) => {
    const [before, after] = [lines[index - 1], lines[index + 1]];
    if (line.kind === "added")
      return before?.kind === "added" && after?.kind === "added" ? [] : (line.newLine ?? []);
    return line.kind === "removed" && after?.kind === "context" ? (after.newLine ?? []) : [];
  });
}

const indentOf = (text: string): number => text.search(/\S/);
const continuesBlock = (text: string): boolean => /^\s*([)\]{]|\}.*[{(,]$|rescue\b|ensure\b)/.test(text);

/** The outermost function around a line that is short enough to show whole. */
export function enclosingFunction(head: string[], line: number): (Span & { name: string }) | null {
  let found: (Span & { name: string }) | null = null;
  let depth = Number.POSITIVE_INFINITY;
  for (let first = line; first >= Math.max(1, line - MAX_FUNCTION_LINES) && depth > 0; first--) {
    const text = head[first - 1] ?? "";
    const indent = indentOf(text);
    if (indent < 0 || indent >= depth || continuesBlock(text) || /^\s*\}/.test(text)) continue;
    depth = indent;
    const name = functionName(text);
    const last = name ? endOfBlock(head, first) : null;
    if (name && last !== null && last >= line) found = { name, first, last };
  }
  return found;
}

function endOfBlock(head: string[], first: number): number | null {
  const depth = indentOf(head[first - 1] ?? "");
  let last = first;
  for (let line = first + 1; line <= head.length; line++) {
    if (line - first > MAX_FUNCTION_LINES) return null;
    const text = head[line - 1] ?? "";
    const indent = indentOf(text);
    if (indent < 0) continue;
    if (indent <= depth && !continuesBlock(text))
      return indent === depth && /^\s*(\}|end\b)/.test(text) ? line : last;
    last = line;
  }
  return last;
}
