import { type FileDiff, lineNumber, type Side } from "../diff/file-diff.ts";

// Anything shorter, such as a lone brace, proves nothing unless it is on the very line named.
const MIN_QUOTE_CHARACTERS = 4;
const MAX_OCCURRENCES = 5000;
export const MAX_QUOTE_CHARACTERS = 4000;

export interface Place {
  side: Side;
  line: number;
  endLine: number;
}

interface KnownLine {
  number: number;
  text: string;
  changed: boolean;
}

interface Occurrence {
  line: number;
  endLine: number;
  changed: boolean;
  whole: boolean;
}

/** The lines of a file that can be quoted: its patch, and the rest of it at head where that was read. */
export type KnownCode = Record<Side, KnownLine[]>;

export function knownCode(file: FileDiff, head: string[] | null): KnownCode {
  const lines = file.hunks.flatMap((hunk) => hunk.lines);
  const onSide = (side: Side): KnownLine[] =>
    lines.flatMap((line) => {
      const number = lineNumber(line, side);
      return number === null ? [] : { number, text: line.text, changed: line.kind !== "context" };
    });
  const byNumber = new Map(
    (head ?? []).map((text, index) => [index + 1, { number: index + 1, text, changed: false }]),
  );
  for (const line of onSide("head")) byNumber.set(line.number, line);
  return { head: [...byNumber.values()], base: onSide("base") };
}

export function linesAt(code: KnownCode, { side, line, endLine }: Place): string[] {
  return code[side].filter(({ number }) => number >= line && number <= endLine).map(({ text }) => text);
}

/** Finds a model's quote, whatever its whitespace, allowing for copied line numbers, diff markers and elisions. */
export function locateQuote(code: KnownCode, quote: string, near: number | null): Place | null {
  for (const reading of readingsOf(quote)) {
    const place = locate(code, reading, near) ?? locateElided(code, reading, near);
    if (place) return place;
  }
  return null;
}

/** Where flagged lines are today. They must be whole, or `save()` would still be found in `await save()`. */
export function locateLines(code: KnownCode, { quote, side, line }: Place & { quote: string }): Place | null {
  const whole = (found: Occurrence): boolean => found.whole || quote.length >= MAX_QUOTE_CHARACTERS;
  return best(
    candidates(code, quote, line).filter((found) => found.side === side && whole(found)),
    line,
  );
}

function locate(code: KnownCode, quote: string, near: number | null): Place | null {
  return best(candidates(code, quote, near), near);
}

function candidates(code: KnownCode, quote: string, near: number | null): (Occurrence & Place)[] {
  const wanted = squeeze(quote);
  if (wanted === "") return [];
  return (["head", "base"] as const)
    .flatMap((side) => occurrences(code[side], wanted).map((found) => ({ ...found, side })))
    .filter(({ side, changed }) => side === "head" || changed)
    .filter(
      ({ line, whole }) =>
        wanted.length >= MIN_QUOTE_CHARACTERS || line === near || (whole && /\w/.test(wanted)),
    );
}

/** The line named wins, then changed lines, then the nearest. */
function best(found: (Occurrence & Place)[], near: number | null): Place | null {
  const rank = ({ line, endLine, changed, side }: Occurrence & Place): number => {
    const distance = near === null ? 0 : Math.max(0, line - near, near - endLine);
    const tier = (distance === 0 ? 0 : 4) + (changed ? 0 : 2) + (side === "head" ? 0 : 1);
    return tier * 1e9 + distance;
  };
  const [first] = found.toSorted((a, b) => rank(a) - rank(b));
  return first ? { side: first.side, line: first.line, endLine: first.endLine } : null;
}

export function squeeze(text: string): string {
  return text.replace(/\s+/g, "");
}

function occurrences(lines: KnownLine[], wanted: string): Occurrence[] {
  const pieces = lines.map(({ text }) => squeeze(text));
  const joined = pieces.join("");
  const found: Occurrence[] = [];
  let first = 0;
  let firstEnd = pieces[0]?.length ?? 0;
  for (
    let at = joined.indexOf(wanted);
    at >= 0 && found.length < MAX_OCCURRENCES;
    at = joined.indexOf(wanted, at + 1)
  ) {
    while (firstEnd <= at) firstEnd += pieces[++first]?.length ?? 0;
    let last = first;
    for (let end = firstEnd; end < at + wanted.length; ) end += pieces[++last]?.length ?? 0;
    const span = lines.slice(first, last + 1);
    found.push({
      line: span[0]?.number ?? 0,
      endLine: span.at(-1)?.number ?? 0,
      changed: span.some(({ changed }) => changed),
      whole: pieces.slice(first, last + 1).join("") === wanted,
    });
  }
  return found;
}

function readingsOf(quote: string): string[] {
  const lines = quote.replace(/^\s*```.*\n|\n```\s*$/g, "").split("\n");
  const marked = lines.map((line) => /^(?:\s*\d+\s?([-+ ]?)\s?[|:]|([-+]))?(.*)$/s.exec(line) ?? []);
  const without = (marker: string): string =>
    marked
      .flatMap(([, numbered, bare, text]) => ((numbered ?? bare) === marker ? [] : (text ?? "")))
      .join("\n");
  return [...new Set([quote, without("-"), without("+"), quote.replace(/^`|`$/g, "")])];
}

function locateElided(code: KnownCode, quote: string, near: number | null): Place | null {
  const [opening, ...rest] = quote
    .split(/^\s*(?:(?:\/\/|#)\s*)?(?:\.\.\.|…)\s*$/m)
    .filter((piece) => piece.trim());
  let place = opening !== undefined && opening !== quote ? locate(code, opening, near) : null;
  for (const piece of rest) {
    if (!place) return null;
    const { side, endLine } = place;
    const [next] = occurrences(
      code[side].filter(({ number }) => number > endLine),
      squeeze(piece),
    );
    place = next ? { ...place, endLine: next.endLine } : null;
  }
  return place;
}
