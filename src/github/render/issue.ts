import type { Finding } from "../../findings/finding.ts";
import { sanitizeMarkdown } from "../../text/markdown.ts";
import { visibleText, ZERO_WIDTH_SPACE } from "../../text/markdown-code.ts";
import { oneLine, paragraphs, shorten } from "../../text/phrases.ts";
import { byline, type Commits, linkedPlace, quoteBlock, suggestionBlock } from "./finding-text.ts";
import { withFindingId } from "./inline-comment.ts";

/** GitHub's limit. */
export const MAX_TITLE_LENGTH = 256;

export function renderIssue(
  finding: Finding,
  source: Commits & { pullNumber: number },
): { title: string; body: string } {
  const body = paragraphs(
    `**Severity:** ${byline(finding)}\n**Where:** ${linkedPlace(finding, source)}`,
    quoteBlock(finding.quote),
    sanitizeMarkdown(finding.message),
    suggestionBlock(finding),
    `<sub>Tribunal noticed this while reviewing #${source.pullNumber}.</sub>`,
  );
  return { title: issueTitle(finding), body: withFindingId(body, finding) };
}

/** A title is not Markdown, so mentions and references in it are broken up instead of quoted. */
function issueTitle({ title, path }: Finding): string {
  const text = oneLine(visibleText(title)) || `Finding in ${oneLine(visibleText(path))}`;
  return shorten(
    text.replace(/@(?=\w)|(?:#|GH-)(?=\d)|:(?=\/\/)/gi, `$&${ZERO_WIDTH_SPACE}`),
    MAX_TITLE_LENGTH,
  );
}
