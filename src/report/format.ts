import { renderReviewText } from "../github/render/review-body.ts";
import { STANDALONE_OUTPUT } from "../github/render/review-options.ts";
import type { Result } from "../review/result.ts";
import { toSarif } from "./sarif.ts";
import { formatText } from "./text.ts";

export const FORMATS = ["text", "json", "markdown", "sarif"] as const;
export type Format = (typeof FORMATS)[number];

/** A whole result, ending in a newline. The comment cap is for pull requests: every finding is told here. */
export function formatResult(result: Result, format: Format, { color }: { color: boolean }): string {
  switch (format) {
    case "text":
      return `${formatText(result, color)}\n`;
    case "markdown":
      return `${formatMarkdown(result)}\n`;
    case "json":
      return `${printableJson(result)}\n`;
    case "sarif":
      return `${printableJson(toSarif(result))}\n`;
  }
}

function formatMarkdown(result: Result): string {
  const findings = result.findings.map((finding) => ({ ...finding, placement: "summary" as const }));
  const options = { output: STANDALONE_OUTPUT, repositoryUrl: null };
  return renderReviewText({ ...result, findings }, options, Number.POSITIVE_INFINITY);
}

/** JSON leaves some characters bare that a terminal would act on. */
function printableJson(value: unknown): string {
  return JSON.stringify(value, null, 2).replace(
    /[\u007f-\u009f\u202a-\u202e\u2066-\u2069]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
