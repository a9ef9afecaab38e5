import type { DecisionType } from "../../decisions/decision.ts";

/** In order of precedence. */
export const OUTCOMES = [
  "false_positive",
  "wontfix",
  "accepted",
  "fixed",
  "voted_up",
  "voted_down",
  "silenced",
  "merged_untouched",
  "abandoned",
  "open",
] as const;
export type Outcome = (typeof OUTCOMES)[number];

/** What is known of one finding on one pull request. */
export interface FindingHistory {
  /** Null also for a scanner's finding, whose rule may share a name with one of the repository's. */
  ruleId: string | null;
  personas: string[];
  posted: boolean;
  state: "open" | "fixed" | "silenced" | "observed";
  decision: DecisionType | null;
  votesUp: number;
  votesDown: number;
  pullState: "open" | "closed" | "merged";
  createdAt: number;
  fixedAt: number | null;
}

const UNTOUCHED = { merged: "merged_untouched", closed: "abandoned", open: "open" } as const;

/** A maintainer's word outweighs a fix, and a fix a vote. Null for a finding that nobody was shown. */
export function outcomeOf(finding: FindingHistory): Outcome | null {
  const { posted, decision, state, votesUp, votesDown, pullState } = finding;
  if (!posted) return null;
  if (decision) return decision;
  if (state === "fixed") return "fixed";
  if (votesUp !== votesDown) return votesUp > votesDown ? "voted_up" : "voted_down";
  return state === "silenced" ? "silenced" : UNTOUCHED[pullState];
}
