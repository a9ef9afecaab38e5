import type { RepositorySettings } from "../../config/repository-config.ts";
import type { Commits, IssueLink } from "./finding-text.ts";

export type ReviewOutput = Pick<
  RepositorySettings["output"],
  "sections" | "summaryOnly" | "updateSummary" | "prefix" | "footer" | "fixPrompt"
>;

export interface ReviewOptions extends Omit<Commits, "headSha"> {
  output: ReviewOutput;
  /** By finding id. */
  issues?: Readonly<Record<string, IssueLink>>;
  /** Ids of inline findings that GitHub would not take. The body tells them in full. */
  refused?: readonly string[];
}

/** For a text that stands alone, with no inline comments beside it and no earlier review above it. */
export const STANDALONE_OUTPUT: ReviewOutput = {
  sections: {
    summary: "shown",
    findings: "shown",
    nits: "folded",
    files: "folded",
    walkthrough: "folded",
    diagram: "folded",
  },
  summaryOnly: true,
  updateSummary: true,
  prefix: null,
  footer: null,
  fixPrompt: false,
};
