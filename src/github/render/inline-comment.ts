import { z } from "zod";
import type { Finding } from "../../findings/finding.ts";
import { codeBlock, inertCode } from "../../text/markdown-code.ts";
import {
  byline,
  explanation,
  headline,
  type IssueLink,
  MAX_SUGGESTION_LENGTH,
  suggestionBlock,
} from "./finding-text.ts";
import { fixPrompt } from "./fix-prompt.ts";
import { paragraphs } from "./layout.ts";
import { readMarker, withMarker } from "./marker.ts";

const KIND = "finding";
const REPLY_HINT =
  "<sub>Reply **fixed**, **false positive** or **wontfix**, and Tribunal will remember.</sub>";

export interface InlineCommentOptions {
  issue?: IssueLink;
  fixPrompt?: boolean;
  /** False where nothing reads the replies. */
  replyHint?: boolean;
  /** False where the comment does not span exactly the finding's lines, which a suggestion would replace. */
  oneClick?: boolean;
}

export function renderInlineComment(finding: Finding, options: InlineCommentOptions = {}): string {
  const text = paragraphs(
    `${headline(finding)}\n${byline(finding, options.issue)}`,
    explanation(finding),
    ((options.oneClick ?? true) && oneClickSuggestion(finding)) || suggestionBlock(finding),
    options.fixPrompt === true && fixPrompt([finding]),
    (options.replyHint ?? true) && REPLY_HINT,
  );
  return withFindingId(text, finding);
}

export function withFindingId(body: string, { id }: Finding): string {
  return withMarker(body, KIND, { id });
}

/** The finding behind one of Tribunal's own inline comments or issues. */
export function readFindingId(body: string): string | null {
  return readMarker(body, KIND, z.object({ id: z.string() }))?.id ?? null;
}

function oneClickSuggestion({ suggestion, side }: Finding): string | null {
  if (suggestion === null || side === "base" || suggestion.length > MAX_SUGGESTION_LENGTH) return null;
  const code = suggestion.replaceAll("\r\n", "\n");
  // One click commits the text as posted, so it must not have been altered to make it safe.
  return inertCode(code) === code ? codeBlock(code, "suggestion") : null;
}
