import { z } from "zod";
import { type Finding, findingSchema } from "../../findings/finding.ts";
import { codeBlock, inertCode } from "../../text/markdown-code.ts";
import { paragraphs, shorten } from "../../text/phrases.ts";
import {
  byline,
  explanation,
  headline,
  type IssueLink,
  MAX_SUGGESTION_LENGTH,
  suggestionBlock,
} from "./finding-text.ts";
import { fixPrompt } from "./fix-prompt.ts";
import { readMarker, withMarker } from "./marker.ts";

const KIND = "finding";
/** Of a finding's JSON in its marker. A larger one is abridged. */
const MAX_FINDING_BYTES = 16_000;
const REPLY_HINT =
  "<sub>Reply **fixed**, **false positive** or **wontfix**, and Tribunal will remember.</sub>";

export interface InlineCommentOptions {
  issue?: IssueLink;
  fixPrompt?: boolean;
  /** False where the comment does not span exactly the finding's lines, which a suggestion would replace. */
  oneClick?: boolean;
}

export function renderInlineComment(finding: Finding, options: InlineCommentOptions = {}): string {
  const text = paragraphs(
    `${headline(finding)}\n${byline(finding, options.issue)}`,
    explanation(finding),
    ((options.oneClick ?? true) && oneClickSuggestion(finding)) || suggestionBlock(finding),
    options.fixPrompt === true && fixPrompt([finding]),
    REPLY_HINT,
  );
  // The whole finding travels with its comment, for a run that has no database.
  return withMarker(text, KIND, findingSchema.parse(fitForMarker(finding)), { compress: true });
}

export function fitForMarker<Whole extends Finding>(finding: Whole): Whole {
  return Buffer.byteLength(JSON.stringify(finding)) <= MAX_FINDING_BYTES ? finding : abridged(finding);
}

/** Enough of a finding to know it again. */
export function abridged<Whole extends Finding>(finding: Whole): Whole {
  const { title, message, quote } = finding;
  // Whole lines, so that the quote is still found in the code.
  const lines = quote.length > 2000 ? quote.slice(0, 2000).replace(/\n[^\n]*$/, "") : quote;
  return {
    ...finding,
    title: shorten(title, 200),
    message: shorten(message, 400),
    quote: lines,
    suggestion: null,
  };
}

export function readFinding(body: string): Finding | null {
  return readMarker(body, KIND, findingSchema);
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
