import { createHash } from "node:crypto";
import type { ReviewRequest } from "../request.ts";

const START = "<!-- tribunal-describe: start -->";
const MARKER = /<!-- tribunal-describe: (?:start|end ([0-9a-f]{12})) -->/g;
const GAP = "\n\n";
const FENCE_START = /^ {0,3}(?:(?:[-+*]|\d{1,9}[.)]) +)?(`{3,}(?=[^`]*$)|~{3,})/;

/** What the markers and the blank lines around a section's text add to a description. */
export const SECTION_OVERHEAD: number = marked("").length + GAP.length;

interface Span {
  start: number;
  end: number;
}

/** A pull request's description with `text` as Tribunal's one section. Every other character stays as it is. */
export function withSection(description: string, text: string): string {
  const section = marked(text);
  const [before = "", ...after] = outside(description, ownSections(description));
  if (after.length > 0) return before + section + after.join("");
  if (description === "") return section;
  // Below a fence that is never closed, the section would be shown as code.
  const endsInCode = codeBlocks(description).at(-1)?.end === Number.POSITIVE_INFINITY;
  return endsInCode ? section + GAP + description : description + GAP + section;
}

export function withoutSection(description: string): string {
  return outside(description, ownSections(description)).join("");
}

/** Keeps a model from taking Tribunal's description of a change for the author's intent. */
export function inAuthorsWords(request: ReviewRequest): ReviewRequest {
  const { change } = request;
  return { ...request, change: { ...change, description: withoutSection(change.description) } };
}

function marked(text: string): string {
  const content = GAP + text + GAP;
  return `${START}${content}<!-- tribunal-describe: end ${checksum(content)} -->`;
}

// Saving in the browser changes line endings, and some editors trim lines.
function checksum(content: string): string {
  const lines = content.split("\n").map((line) => line.trimEnd());
  return createHash("sha256").update(lines.join("\n")).digest("hex").slice(0, 12);
}

/** Only what is still as Tribunal wrote it is Tribunal's. A section that was edited, damaged or quoted is the author's. */
function ownSections(description: string): Span[] {
  const markers = [...description.matchAll(MARKER)];
  const intact = markers.flatMap((closing, index): Span | [] => {
    const opening = markers[index - 1];
    if (opening?.[0] !== START) return [];
    const content = description.slice(opening.index + START.length, closing.index);
    if (closing[1] !== checksum(content)) return [];
    return { start: opening.index, end: closing.index + closing[0].length };
  });
  // A section's own fences must not be paired with the author's.
  const blanked = outside(description, intact)
    .map((text, index) => text + "x".repeat((intact[index]?.end ?? 0) - (intact[index]?.start ?? 0)))
    .join("");
  const quotes = codeBlocks(blanked).filter(({ end }) => Number.isFinite(end));
  return intact.filter(
    (section) => !quotes.some(({ start, end }) => start < section.start && section.end < end),
  );
}

function outside(text: string, spans: Span[]): string[] {
  return [0, ...spans.map(({ end }) => end)].map((from, index) => text.slice(from, spans[index]?.start));
}

/** The fenced blocks. One that is never closed ends at infinity. */
function codeBlocks(text: string): Span[] {
  const blocks: Span[] = [];
  let open: { fence: string; block: Span } | null = null;
  let inComment = false;
  for (const { 0: line, index } of text.matchAll(/[^\r\n]+/g)) {
    if (open) {
      if (!/^ {0,3}(?:`+|~+)[ \t]*$/.test(line) || !line.includes(open.fence)) continue;
      open.block.end = index + line.length;
      open = null;
    } else if (inComment || /^ {0,3}<!--/.test(line)) inComment = !line.includes("-->");
    else {
      const fence = FENCE_START.exec(line)?.[1];
      if (!fence) continue;
      open = { fence, block: { start: index, end: Number.POSITIVE_INFINITY } };
      blocks.push(open.block);
    }
  }
  return blocks;
}
