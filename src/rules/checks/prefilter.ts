import { isMapping } from "../../config/keys.ts";

/** Pieces of `searchable` text that a match must contain: at least one word from each inner list. */
export type Needs = string[][];

const MIN_WORD_LENGTH = 2;

/** What an ast-grep rule says about the text of its own match. Anything uncertain adds no need. */
export function needsOf(rule: unknown, constraints: Record<string, unknown> | null): Needs {
  if (!isMapping(rule)) return [];
  const nested = (inner: unknown): Needs => needsOf(inner, constraints);
  const own: Needs = [];
  if (typeof rule.pattern === "string") {
    own.push(...wordsIn(rule.pattern).map((word) => [word]));
    for (const [, name = ""] of rule.pattern.matchAll(/(?<!\$)\$([A-Z][A-Z\d_]*)/g))
      own.push(...needsOf(constraints?.[name], null));
  }
  if (typeof rule.regex === "string") own.push(...regexNeeds(rule.regex));
  if (Array.isArray(rule.all)) own.push(...rule.all.flatMap(nested));
  if (Array.isArray(rule.any)) own.push(...eitherOf(rule.any.map(nested)));
  return [...own, ...nested(rule.has)];
}

/** Text as needs are looked up in it: in lower case, with a space for each kind of white space. */
export function searchable(text: string): string {
  // Where letter case is ignored, the engines take a long s for an s.
  return text
    .toLowerCase()
    .replace(/(?! )\p{White_Space}/gu, " ")
    .replaceAll("ſ", "s");
}

export function meetsAll(needs: Needs, searchableText: string): boolean {
  return needs.every((words) => words.some((word) => searchableText.includes(word)));
}

export function meetsAny(needs: Needs, searchableText: string): boolean {
  return needs.length === 0 || needs.flat().some((word) => searchableText.includes(word));
}

function wordsIn(pattern: string): string[] {
  const withoutComments = pattern.split(/\/[/*]|#/, 1)[0] ?? "";
  const words = withoutComments.match(/[\w$]+/g) ?? [];
  return words
    .filter((word) => word.length >= MIN_WORD_LENGTH && !word.includes("$"))
    .map((word) => word.toLowerCase());
}

/** What holds whichever branch matched: the needs that all share, and one more from each. */
function eitherOf(branches: Needs[]): Needs {
  if (branches.length === 0 || branches.some((needs) => needs.length === 0)) return [];
  const isShared = (words: string[]): boolean =>
    branches.every((needs) => needs.some((other) => other.join() === words.join()));
  const shared = branches[0]?.filter(isShared) ?? [];
  const rarest = branches.map((needs) => needs.filter((words) => !isShared(words)).toSorted(byRarity)[0]);
  return rarest.every((words) => words !== undefined) ? [...shared, rarest.flat()] : shared;
}

function byRarity(a: string[], b: string[]): number {
  const shortest = (words: string[]): number => Math.min(...words.map((word) => word.length));
  return shortest(b) - shortest(a);
}

const REGEX_TOKEN = /\\.|\[(?:\\.|[^\\\]])+\]|\(\?[imsU]+\)|\((?:\?[imsU]*:)?|\{[\d, ]*\}|./gs;
// Escapes with an argument, nested classes, named groups, free spacing and repeated flags would mislead the tokens above.
const UNREADABLE = /\\[pPxuUQc\d]|\\b\{|\[\^?\]|\[[^\]]*\[|\(\?(?![imsU]*[:)])|\(\?[imsU]+\)[?*+{]/;
const SPACE = /^(\\s| )$/;
// To ast-grep, `\<` and `\>` are the ends of a word.
const LITERAL = /^([\w!"#%&',\-/:;<=>@`~]|\\[!-/:;=?@[-^`{-~])$/;

/** What a line must contain for a regex to match in it. */
export function regexNeeds(source: string): Needs {
  return UNREADABLE.test(source) ? [] : readGroup((source.match(REGEX_TOKEN) ?? []).reverse());
}

/** Takes tokens from the end of `tokens`, up to the group's closing bracket. */
function readGroup(tokens: string[]): Needs {
  const branches: Needs[] = [];
  let needs: Needs = [];
  let word = "";
  const endWord = (): void => {
    if (word.length >= MIN_WORD_LENGTH) needs.push([word.toLowerCase()]);
    word = "";
  };
  for (let token = tokens.pop(); token !== undefined && token !== ")"; token = tokens.pop()) {
    const inner = /^\((?!.*\)$)/.test(token) ? readGroup(tokens) : [];
    const mayBeAbsent = /^\+*[?*{]|^\+\+/.test(`${tokens.at(-1) ?? ""}${tokens.at(-2) ?? ""}`);
    if (!mayBeAbsent && LITERAL.test(token)) word += token.at(-1);
    else {
      // The space tells the word `select` from the start of `selectedItem`.
      if (!mayBeAbsent && word !== "" && SPACE.test(token)) word += " ";
      endWord();
    }
    if (!mayBeAbsent) needs.push(...inner);
    if (token === "|") {
      branches.push(needs);
      needs = [];
    }
  }
  endWord();
  return eitherOf([...branches, needs]);
}
