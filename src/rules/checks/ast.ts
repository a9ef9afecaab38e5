import type { NapiConfig, SgNode } from "@ast-grep/napi";
import type { DiffLine } from "../../diff/file-diff.ts";
import { METAVARIABLE } from "./ast-matcher.ts";
import { linesOf, numbersFrom, type ParsedExcerpt } from "./changed-source.ts";
import type { Hit } from "./hit.ts";
import { MAX_FIXED_LINE_LENGTH } from "./regex.ts";

/** A longer match, such as a whole function, is reported on its first added line. */
const MAX_HIT_LINES = 20;

export const MAX_SYNTAX_DEPTH = 200;
/** Shorter code is quick to match however deep it is. */
const HARMLESS_LENGTH = 10_000;

/** The matches that touch an added line, one hit for each line on which a match starts. */
export function astHits(
  excerpt: ParsedExcerpt,
  matcher: NapiConfig,
  fix: string | null,
  shown: Map<number, DiffLine>,
): Hit[] {
  const matches = findMatches(excerpt.root, matcher)
    .filter((node) => excerpt.isWhole || !isCutOff(node))
    .map((node) => ({ node, ...linesOf(node, excerpt) }));
  return [...Map.groupBy(matches, ({ line }) => line)].flatMap(([line, together]): Hit[] => {
    const endLine = together.reduce((last, match) => Math.max(last, match.endLine), line);
    const numbers = numbersFrom(line, endLine);
    const firstAdded = numbers.find((number) => shown.get(number)?.kind === "added");
    if (firstAdded === undefined) return [];
    if (numbers.length > MAX_HIT_LINES || !numbers.every((number) => shown.has(number)))
      return [{ line: firstAdded, endLine: firstAdded, suggestion: null }];
    const quote = numbers.map((number) => shown.get(number)?.text).join("\n");
    const nodes = together.map(({ node }) => node);
    return [{ line, endLine, suggestion: fix === null ? null : applyFix(excerpt.text, nodes, fix, quote) }];
  });
}

/** A rule that reads the text of each nested node takes quadratic time on, say, a sum of 100,000 terms. */
export function isTooDeep(root: SgNode): boolean {
  const isLong = (node: SgNode): boolean => {
    const { start, end } = node.range();
    return end.index - start.index > HARMLESS_LENGTH;
  };
  let level = [root].filter(isLong);
  for (let depth = 0; depth < MAX_SYNTAX_DEPTH && level.length > 0; depth++)
    level = level.flatMap((node) => node.children().filter(isLong));
  return level.length > 0;
}

function findMatches(root: SgNode, matcher: NapiConfig): SgNode[] {
  try {
    return root.findAll(matcher);
  } catch (error) {
    // The rule was proved valid for one grammar of its language, so this one lacks that syntax, as `.ts` lacks JSX.
    if (error instanceof Error && /is not configured correctly/.test(error.message)) return [];
    throw error;
  }
}

// Where a hunk ends inside a block, the parser invents an empty closing token, and the block looks empty.
function isCutOff(node: SgNode): boolean {
  let last = node;
  for (let child = last.children().at(-1); child; child = last.children().at(-1)) last = child;
  return last.text() === "";
}

function applyFix(source: string, nodes: SgNode[], fix: string, quote: string): string | null {
  if (quote.length > MAX_FIXED_LINE_LENGTH * quote.split("\n").length) return null;
  const firstIndex = nodes[0]?.range().start.index ?? 0;
  const start = source.slice(0, firstIndex).lastIndexOf("\n") + 1;
  const end = start + quote.length;
  // The diff differs from the file where a secret is masked, and a suggestion must not bring the secret back.
  if (source.slice(start, end) !== quote || (source[end] ?? "\n") !== "\n") return null;
  const indent = /^[ \t]*/.exec(quote)?.[0] ?? "";
  let fixed = "";
  let position = start;
  for (const node of nodes) {
    const range = node.range();
    if (range.start.index < position) continue;
    fixed +=
      source.slice(position, range.start.index) + expand(fix.replaceAll("\n", `\n${indent}`), node, source);
    // Some patterns swallow the statement's semicolon, which the fix does not mean to remove.
    position = range.end.index - (source[range.end.index - 1] === ";" && /[^;}]$/.test(fix) ? 1 : 0);
  }
  return fixed + source.slice(position, end);
}

function expand(fix: string, node: SgNode, source: string): string {
  return fix.replace(METAVARIABLE, (_, many: string | undefined, name: string) => {
    if (!many) return node.getMatch(name)?.text() ?? "";
    const parts = node.getMultipleMatches(name);
    return source.slice(parts[0]?.range().start.index ?? 0, parts.at(-1)?.range().end.index ?? 0);
  });
}
