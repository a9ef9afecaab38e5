import type { Root, Text } from "mdast";
import { fromMarkdown } from "mdast-util-from-markdown";
import { gfmFromMarkdown, gfmToMarkdown } from "mdast-util-gfm";
import { defaultHandlers, type Handle, toMarkdown } from "mdast-util-to-markdown";
import { gfm } from "micromark-extension-gfm";
import { codeBlock, codeSpan, visibleText, ZERO_WIDTH_SPACE } from "./markdown-code.ts";
import { defuseBlocks, isInert } from "./markdown-tree.ts";
import { oneLine, shorten } from "./phrases.ts";

export const MAX_MARKDOWN_LENGTH = 12_000;
export const MAX_LINE_LENGTH = 500;
/** Parsing takes quadratic time in the number of delimiters, and recurses as deep as the nesting. */
export const MAX_DELIMITERS = 400;
/** The search for the end of an address is quadratic too. */
const MAX_WORD_LENGTH = 1_000;
const DEEP_NESTING = /^(?:[ \t]*(?:>|[-+*][ \t]|\d{1,9}[.)][ \t])){12}/m;

/** On one line these are more likely `__init__`, `*args` or `> 0` than formatting. */
const NOT_ON_ONE_LINE = [
  "attention",
  "blockQuote",
  "codeFenced",
  "definition",
  "gfmFootnoteDefinition",
  "headingAtx",
  "htmlFlow",
  "list",
  "thematicBreak",
];

/**
 * Outside text as Markdown that only shows itself: no mentions, images, HTML, links, issue references, hidden
 * markers, suggestions or commands. What cannot be made so is shown as a block of code.
 * `keepLinks` is for text that a repository's maintainers wrote.
 */
export function sanitizeMarkdown(text: string, { keepLinks = false } = {}): string {
  const source = visibleText(shorten(text, MAX_MARKDOWN_LENGTH));
  return rewrite(source, [], keepLinks) ?? codeBlock(source);
}

/** `sanitizeMarkdown` for a title or a list entry: one line, with code spans as its only formatting. */
export function sanitizeLine(text: string): string {
  const source = oneLine(visibleText(shorten(text.trim(), MAX_LINE_LENGTH)));
  const line = rewrite(source, NOT_ON_ONE_LINE, false);
  return line === null || line.includes("\n") ? codeSpan(source) : line;
}

/** Keeps the output of `sanitizeLine` or `codeSpan` within one cell of a table. */
export function tableCell(line: string): string {
  // Parsers disagree on whether a pipe after two backslashes ends the cell.
  return line.replace(/\\(?=\|)/g, `\\${ZERO_WIDTH_SPACE}`).replaceAll("|", "\\|");
}

/** A link around Markdown that is already safe. Anything but a web address gives the label alone. */
export function link(label: string, url: string | null): string {
  const address = url === null ? null : URL.parse(url);
  if (!address || !/^https?:$/.test(address.protocol)) return label;
  const encode = (character: string): string => `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
  return `[${label}](${address.href.replace(/[()\\|`]/g, encode)})`;
}

function rewrite(source: string, disabled: string[], keepLinks: boolean): string | null {
  if (isCostly(source)) return null;
  const tree = parse(source, disabled);
  const markdown = toMarkdown(
    { type: "root", children: defuseBlocks(tree.children, keepLinks) },
    { extensions: [gfmToMarkdown({ tablePipeAlign: false })], bullet: "-", handlers: { text: writeText } },
  ).trim();
  // Writing a tree and reading it back is not always faithful, so the proof is in what a reader would parse.
  return !isCostly(markdown) && isInert(parse(markdown, []), keepLinks) ? markdown : null;
}

function isCostly(source: string): boolean {
  const delimiters = source.match(/[*~[\]<|\n]|(?<![a-z\d]\\?)_|_(?![a-z\d])/gi) ?? [];
  const hasLongWord = source.split(/\s/).some((word) => word.length > MAX_WORD_LENGTH);
  return hasLongWord || delimiters.length > MAX_DELIMITERS || DEEP_NESTING.test(source);
}

function parse(source: string, disabled: string[]): Root {
  return fromMarkdown(source, {
    extensions: [gfm({ singleTilde: false }), { disable: { null: disabled } }],
    mdastExtensions: [gfmFromMarkdown()],
  });
}

/** Writes `<` as a reference, so that not even a reader of the raw post sees a tag or a marker. */
function writeText(...[node, parent, state, info]: Parameters<Handle>): string {
  return defaultHandlers
    .text(node as Text, parent, state, info)
    .replace(/\\./g, (escaped) => (escaped === "\\<" ? "&lt;" : escaped));
}
