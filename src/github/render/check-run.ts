import type { Result, Verdict } from "../../review/result.ts";
import { link } from "../../text/markdown.ts";
import { paragraphs } from "../../text/phrases.ts";
import { renderReviewText } from "./review-body.ts";
import { type ReviewOptions, STANDALONE_OUTPUT } from "./review-options.ts";
import { verdictLine } from "./verdict-text.ts";

/** GitHub allows 65,535 and may count bytes, of which a character takes at most three. */
const MAX_SUMMARY_LENGTH = 21_000;

/** Branch protection lets `neutral` pass, so an incomplete review must fail. */
const CONCLUSIONS = {
  approve: "success",
  request_changes: "failure",
  block: "failure",
  incomplete: "failure",
  skipped: "neutral",
} as const satisfies Record<Verdict, string>;

export interface CheckRunOutput {
  title: string;
  summary: string;
  conclusion: (typeof CONCLUSIONS)[Verdict];
}

/** The state of the whole pull request, earlier findings included. */
export function renderCheckRun(
  result: Result,
  options: Omit<ReviewOptions, "output" | "refused"> & { reviewUrl?: string | null },
): CheckRunOutput {
  const summary = paragraphs(
    renderReviewText(result, { ...options, output: STANDALONE_OUTPUT }, MAX_SUMMARY_LENGTH),
    result.verdict === "incomplete" && "Re-run this check to try again.",
    options.reviewUrl ? link("Open the review", options.reviewUrl) : null,
  );
  return { title: verdictLine(result), summary, conclusion: CONCLUSIONS[result.verdict] };
}
