/** A quote, reduced to what survives reformatting. */
export interface FlaggedCode {
  /** All of it, without whitespace. */
  text: string;
  /** Its lines without whitespace, less those such as `});` that could stand anywhere. */
  lines: string[];
  words: string[];
}

/** `same` includes a wider or narrower quote. `overlapping` includes code that gained or lost a little. */
export type CodeRelation = "same" | "overlapping" | "unrelated";

const MOSTLY = 0.6;
const WORD = /[\p{L}\p{N}_$]+/gu;
const COMMONPLACE_LINE = /^\W*(?:else|end|try|do|finally|return|break|continue|pass)?\W*$/;

export function flaggedCode(quote: string): FlaggedCode {
  const lines = quote.replace(/[^\S\n]+/g, "").split("\n");
  return {
    text: lines.join(""),
    lines: lines.filter((line) => !COMMONPLACE_LINE.test(line)),
    words: [...new Set(quote.match(WORD))],
  };
}

/**
 * Code in which one name stands for another is as likely a sibling (the query on `orders` below the query on
 * `users`) as an edit, so it counts as an edit only `inPlace`: on the same lines.
 */
export function relateCode(a: FlaggedCode, b: FlaggedCode, inPlace: boolean): CodeRelation {
  if (a.text === b.text) return "same";
  const [narrow, wide] = (a.text.length - b.text.length || (a.text < b.text ? -1 : 1)) < 0 ? [a, b] : [b, a];
  const sharedLines = countShared(narrow.lines, wide.lines);
  if (sharedLines > 0 && sharedLines === narrow.lines.length) return "same";
  if (sharedLines > 0 && inPlace) return "overlapping";
  if (sharedLines > 0 && (continues(a.lines, b.lines) || continues(b.lines, a.lines))) return "overlapping";
  if (narrow.words.length > 1 && wide.text.includes(narrow.text)) return "overlapping";
  const sharedWords = countShared(narrow.words, wide.words);
  const isEdit = inPlace || sharedWords === narrow.words.length;
  return isEdit && sharedWords > 0 && sharedWords >= MOSTLY * wide.words.length ? "overlapping" : "unrelated";
}

/** A quick sieve for thousands of quotes: it passes those that hold most of the words of one of this quote's lines. */
export function resemblesCode(quote: string): (other: string) => boolean {
  const lines = quote
    .split("\n")
    .map((line) => line.match(WORD))
    .filter((words) => words !== null);
  const isMostlyIn = (words: string[], other: string): boolean =>
    words.reduce((count, word) => count + Number(other.includes(word)), 0) >= MOSTLY * words.length;
  return (other) => lines.length === 0 || lines.some((words) => isMostlyIn(words, other));
}

/** Whether `second` begins with the lines that `first` ends with. */
function continues(first: string[], second: string[]): boolean {
  const start = first.indexOf(second[0] ?? "");
  return start >= 0 && first.slice(start).every((line, index) => line === second[index]);
}

function countShared(a: string[], b: string[]): number {
  let count = 0;
  for (const item of a) if (b.includes(item)) count += 1;
  return count;
}
