import { explanation, headline } from "../../github/render/finding-text.ts";
import { readMarker, withMarker } from "../../github/render/marker.ts";
import type { ReviewComment } from "../../github/review-comments.ts";
import type { PostedSuggestion, Suggestion } from "../../review/assist/improve.ts";
import { type ReportedFinding, reportedFindingSchema } from "../../review/result.ts";
import { codeBlock } from "../../text/markdown-code.ts";
import { paragraphs } from "../../text/phrases.ts";

const KIND = "suggestion";
const SUGGESTION_BLOCK = /^ {0,3}(`{3,})suggestion[ \t]*\r?\n([\s\S]*?)^ {0,3}\1/m;

/** A suggestion is not stored with the findings, where it would count toward the verdict, so its comment carries it. */
export function renderSuggestion(one: Suggestion): string {
  const text = paragraphs(headline(one), explanation(one), codeBlock(one.suggestion, "suggestion"));
  const finding: ReportedFinding = { ...one, placement: "inline", carried: true };
  return withMarker(text, KIND, finding, { compress: true });
}

/** The caller must check that Tribunal wrote the comment. */
export function readSuggestion(body: string): ReportedFinding | null {
  return readMarker(body, KIND, reportedFindingSchema);
}

/** What these comments suggest, whoever wrote them. */
export function suggestionsIn(comments: ReviewComment[]): PostedSuggestion[] {
  return comments.flatMap(({ path, line, body }) => {
    const code = SUGGESTION_BLOCK.exec(body)?.[2];
    return code === undefined ? [] : { path, line, code };
  });
}
