import { squeeze } from "./locate.ts";

const MAX_SUGGESTION_CHARACTERS = 4000;
const PLACEHOLDER = /^\s*(?:(?:\/\/|#|\/\*|--)\s*)?(?:\.\.\.|…)(?:\s|$)|(?:\.\.\.|…)\s*$/m;
const SENTENCE = /^[A-Z][a-z]+(?: [^\s=;{}]+){3,}\.$/;
const DANGLING = /(?:[=+*/&|.?<-]|=>|\b(?:and|or|return|await|new))\s*$/;

interface Replaced {
  /** The whole lines that the suggestion would replace. */
  lines: string[];
  /** What the model quoted of them. */
  quote: string;
  prose: boolean;
}

/** The suggestion as it can be committed with one click, or null where it is empty, unchanged or incomplete. */
export function usableSuggestion(raw: string | null, { lines, quote, prose }: Replaced): string | null {
  const text = (raw ?? "")
    .replaceAll("\r\n", "\n")
    .replace(/^\s*```.*\n([\s\S]*)\n```\s*$/, "$1")
    .replace(/^\n+/, "")
    .trimEnd();
  const original = lines.join("\n");
  if (text === "" || text.length > MAX_SUGGESTION_CHARACTERS || replacesOnlyAFragment(text, original, quote))
    return null;
  const suggestion = indentedLike(text, lines);
  if (suggestion === original.trimEnd()) return null;
  if (prose) return suggestion;
  const introduces = (pattern: RegExp): boolean => pattern.test(text) && !pattern.test(original.trim());
  if ([PLACEHOLDER, SENTENCE, DANGLING].some(introduces)) return null;
  return openBrackets(suggestion) === openBrackets(original) ? suggestion : null;
}

// GitHub replaces whole lines, so a fix for a quoted fragment would delete the rest of its line.
function replacesOnlyAFragment(suggestion: string, original: string, quote: string): boolean {
  if (original.includes("\n") || !squeeze(original).includes(squeeze(quote))) return false;
  const [before = "", ...after] = squeeze(original).split(squeeze(quote));
  const keepsRest =
    squeeze(suggestion).startsWith(before.slice(0, 3)) &&
    squeeze(suggestion).includes(after.join("").slice(-1));
  return !keepsRest && !squeeze(suggestion).includes(before || after.join(""));
}

// Models often strip the indentation, from the first line or from all.
function indentedLike(suggestion: string, lines: string[]): string {
  const indent = /^\s*/.exec(lines[0] ?? "")?.[0] ?? "";
  if (/^\s/.test(suggestion)) return suggestion;
  const [first, ...rest] = suggestion.split("\n");
  const dedented = rest.some((line) => line.trim() !== "" && !line.startsWith(indent));
  return [
    indent + first,
    ...rest.map((line) => (dedented && line.trim() !== "" ? indent + line : line)),
  ].join("\n");
}

/** What the code leaves open. A complete replacement leaves the same as the lines that it replaces. */
function openBrackets(code: string): string {
  const bare = code.replace(/"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|(?:^|\s)(?:\/\/|#\s).*/g, "");
  const count = (character: string): number => bare.split(character).length - 1;
  const balances = ["()", "[]", "{}"].map(([open = "", close = ""]) => count(open) - count(close));
  return [...balances, ...['"', "'", "`"].map((quote) => count(quote) % 2)].join();
}
