import type { DecisionType } from "../../decisions/decision.ts";
import type { Verdict } from "../../review/result.ts";
import type { ReviewSummary } from "../../store/queries/reviews.ts";
import type { Tone } from "../pages/components.tsx";

export interface Standing {
  label: string;
  tone: Tone;
}

export const VERDICT_STANDINGS: Record<Verdict, Standing> = {
  approve: { label: "No blockers", tone: "good" },
  request_changes: { label: "Changes requested", tone: "warn" },
  block: { label: "Blocked", tone: "bad" },
  incomplete: { label: "Incomplete", tone: "info" },
  skipped: { label: "Skipped", tone: "plain" },
};

/** A review shows its verdict only once that is on the pull request. */
export function standingOf({ state, verdict }: Pick<ReviewSummary, "state" | "verdict">): Standing {
  if (state === "published" && verdict) return VERDICT_STANDINGS[verdict];
  if (state === "failed") return { label: "Failed", tone: "bad" };
  if (state === "cancelled") return { label: "Cancelled", tone: "plain" };
  return { label: state === "running" ? "Running" : "Not posted yet", tone: "plain" };
}

export const DECISION_STANDINGS: Record<DecisionType, Standing> = {
  accepted: { label: "Accepted", tone: "good" },
  false_positive: { label: "False positive", tone: "warn" },
  wontfix: { label: "Won't fix", tone: "plain" },
};
