import type { DecisionType } from "../../decisions/decision.ts";
import type { Verdict } from "../../review/result.ts";
import type { ReviewSummary } from "../../store/queries/reviews.ts";
import type { Tone } from "../pages/components.tsx";

export interface TonedLabel {
  label: string;
  tone: Tone;
}

export const VERDICT_LABELS: Record<Verdict, TonedLabel> = {
  approve: { label: "No blockers", tone: "good" },
  request_changes: { label: "Changes requested", tone: "warn" },
  block: { label: "Blocked", tone: "bad" },
  incomplete: { label: "Incomplete", tone: "info" },
  skipped: { label: "Skipped", tone: "plain" },
};

/** A review shows its verdict only once that is on the pull request. */
export function reviewLabel({ state, verdict }: Pick<ReviewSummary, "state" | "verdict">): TonedLabel {
  if (state === "published" && verdict) return VERDICT_LABELS[verdict];
  if (state === "failed") return { label: "Failed", tone: "bad" };
  if (state === "cancelled") return { label: "Cancelled", tone: "plain" };
  return { label: state === "running" ? "Running" : "Not posted yet", tone: "plain" };
}

export const DECISION_LABELS: Record<DecisionType, TonedLabel> = {
  accepted: { label: "Accepted", tone: "good" },
  false_positive: { label: "False positive", tone: "warn" },
  wontfix: { label: "Won't fix", tone: "plain" },
};
