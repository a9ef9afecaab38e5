import type { Result } from "../../review/result.ts";
import { sanitizeLine, sanitizeMarkdown } from "../../text/markdown.ts";
import { counted, paragraphs } from "../../text/phrases.ts";
import { MAX_BODY_CHARACTERS } from "../posts.ts";
import { findingSections } from "./finding-sections.ts";
import { pathSpan, quoteBlock } from "./finding-text.ts";
import { fixPrompt } from "./fix-prompt.ts";
import { bullets, fitSections, type Section, titled, wholeSection } from "./layout.ts";
import { silencedSection, skippedSection, suppressedSection } from "./left-out-sections.ts";
import { withManifest } from "./manifest.ts";
import type { ReviewOptions, ReviewOutput } from "./review-options.ts";
import { coverageLine, failedSpecialistsLine, verdictLine } from "./verdict-text.ts";
import { renderDiagram, renderWalkthrough } from "./walkthrough.ts";

/** Left free for the note that a later review adds to this one. */
const ROOM_FOR_STALE_NOTE = 600;

/** The review's text and manifest. `reserve` leaves that many characters for markers that the caller adds. */
export function renderReviewBody(result: Result, options: ReviewOptions & { reserve?: number }): string {
  const taken = withManifest("", result).length + ROOM_FOR_STALE_NOTE + (options.reserve ?? 0);
  return withManifest(renderReviewText(result, options, MAX_BODY_CHARACTERS - taken), result);
}

/** What a reader sees of a review, within `limit` characters. */
export function renderReviewText(result: Result, options: ReviewOptions, limit: number): string {
  const { output } = options;
  const { inline, told, nits, stillOpen, overflow } = findingSections(result, options);
  const gaps = alertSection("WARNING", gapsOf(result));
  const notices = alertSection("NOTE", result.notices);
  const summary = wholeSection(summaryOf(result, output));
  const walkthrough = wholeSection(renderWalkthrough(result.walkthrough, output.sections.walkthrough));
  const diagram = wholeSection(renderDiagram(result.diagram, output.sections.diagram));
  const suppressed = suppressedSection(result, options.repositoryUrl);
  const silenced = silencedSection(result);
  const skipped = skippedSection(result, output.sections.files);
  const toFix = output.fixPrompt ? result.findings.filter(({ placement }) => placement !== "overflow") : [];
  const prompt = {
    detail: toFix.length,
    render: (count: number): string => fixPrompt(toFix.slice(0, count)),
  };
  const prefix = sanitizeMarkdown(output.prefix ?? "", { keepLinks: true });

  const opening = [prefix, `### ${verdictLine(result)}`, gaps, summary, blockOf(result), fixedLine(result)];
  const findings = [inline, told, overflow, stillOpen, nits];
  const background = [notices, walkthrough, diagram, suppressed, silenced, skipped, prompt];
  const leastImportantFirst = [
    prompt,
    diagram,
    walkthrough,
    inline,
    skipped,
    silenced,
    suppressed,
    nits,
    stillOpen,
    notices,
    told,
    summary,
    gaps,
  ];
  return fitSections(
    [...opening, ...findings, ...background, footerOf(result, output)],
    leastImportantFirst,
    limit,
  );
}

/** Why the review is not whole. Plain text. */
export function gapsOf(result: Result): string[] {
  const failed = failedSpecialistsLine(result);
  return failed ? [failed, ...result.gaps] : result.gaps;
}

function alertSection(kind: "WARNING" | "NOTE", messages: string[]): Section {
  const lines = [...new Set(messages)].map(sanitizeLine);
  return {
    detail: lines.length,
    render(count) {
      const text = lines.length === 1 && count === 1 ? lines[0] : bullets(lines, count);
      return text ? `[!${kind}]\n${text}`.replace(/^/gm, "> ") : "";
    },
  };
}

function summaryOf({ summary }: Result, { sections }: ReviewOutput): string {
  const text = sanitizeMarkdown(summary);
  return sections.summary === "shown" ? text : titled("Summary", text, sections.summary);
}

function blockOf({ block }: Result): string {
  if (!block) return "";
  return paragraphs(
    "#### Why this is blocked",
    sanitizeMarkdown(block.reason),
    `In ${pathSpan(block.path)}:`,
    quoteBlock(block.quote),
  );
}

function fixedLine({ fixed }: Result): string {
  return fixed.length ? `Fixed since the last review: ${counted(fixed.length, "finding")}.` : "";
}

function footerOf(result: Result, { footer }: ReviewOutput): string {
  return footer === null
    ? `<sub>Tribunal · ${coverageLine(result)}</sub>`
    : sanitizeMarkdown(footer, { keepLinks: true });
}
