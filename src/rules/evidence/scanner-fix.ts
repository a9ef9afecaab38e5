import { lineStarts, positionAt } from "./offsets.ts";
import type { Edit } from "./scanner-result.ts";
import { MASK } from "./secret.ts";

type PlacedEdit = Exclude<Edit, { start: number }>;

export interface Suggestion {
  line: number;
  endLine: number;
  /** Replaces the whole of those lines. */
  suggestion: string;
}

/** Turns offsets into lines and columns. Null where that needs the file's text and there is none. */
export function placeEdits(edits: Edit[], source: string | null): PlacedEdit[] | null {
  if (!needsSource(edits)) return edits as PlacedEdit[];
  if (source === null) return null;
  const starts = lineStarts(source);
  const place = (at: Edit["start"]): PlacedEdit["start"] =>
    typeof at === "number" ? positionAt(starts, at) : at;
  return edits.map(({ start, end, text }) => ({ start: place(start), end: place(end), text }));
}

export function needsSource(edits: Edit[]): boolean {
  return edits.some((edit) => typeof edit.start === "number");
}

/** Applies edits to the lines that the diff shows. Null where they do not fit those lines, or change nothing. */
export function suggestionFor(
  edits: PlacedEdit[],
  flagged: { line: number; endLine: number },
  shown: ReadonlyMap<number, string>,
): Suggestion | null {
  // An edit that ends at the start of a line takes the line break before it, and leaves that line alone.
  const lastTouched = ({ start, end }: PlacedEdit): number =>
    end.line - Number(end.column === 1 && end.line > start.line);
  const line = edits.reduce((first, edit) => Math.min(first, edit.start.line), flagged.line);
  const endLine = edits.reduce((last, edit) => Math.max(last, lastTouched(edit)), flagged.endLine);
  const lines = linesBetween(shown, line, endLine);
  // A mask shifts the columns, and must not be committed.
  if (!lines || lines.some((text) => text.includes(MASK))) return null;

  const before = `${lines.join("\n")}\n`;
  const starts = lineStarts(before);
  const offsetOf = (position: PlacedEdit["start"]): number => {
    const length = lines[position.line - line]?.length ?? 0;
    const column = (position.column ?? length + 1) - 1;
    return column < 0 || column > length + 1
      ? Number.NaN
      : (starts[position.line - line] ?? Number.NaN) + Math.min(column, length);
  };
  const ranges = edits.map(({ start, end, text }) => ({ start: offsetOf(start), end: offsetOf(end), text }));
  let after = "";
  let position = 0;
  for (const { start, end, text } of ranges.sort((a, b) => a.start - b.start)) {
    if (!(position <= start && start <= end)) return null;
    after += before.slice(position, start) + text.replaceAll("\r\n", "\n");
    position = end;
  }
  after += before.slice(position);
  if (after === before) return null;
  if (after.trim() !== "" && after.endsWith("\n")) return { line, endLine, suggestion: after.slice(0, -1) };
  // What is left runs on into the next line, or is empty and so would count as no suggestion.
  const next = shown.get(endLine + 1);
  return next?.trim() && !next.includes(MASK)
    ? { line, endLine: endLine + 1, suggestion: after + next }
    : null;
}

/** Null unless the diff shows every one of them. */
export function linesBetween(
  shown: ReadonlyMap<number, string>,
  line: number,
  endLine: number,
): string[] | null {
  const lines: string[] = [];
  for (let number = line; number <= endLine; number++) {
    const text = shown.get(number);
    if (text === undefined) return null;
    lines.push(text);
  }
  return lines;
}
