import type { Generated } from "kysely";
import type { Category, Severity } from "../../findings/finding.ts";
import type { Verdict } from "../../review/result.ts";

// `repository` is `owner/name` in lower case in every table.

/** `publishing` means that the result is stored and will be posted, unless a push overtakes it first. */
export const REVIEW_STATES = ["running", "publishing", "published", "cancelled", "failed"] as const;
export type ReviewState = (typeof REVIEW_STATES)[number];

export const TRIGGERS = [
  "opened",
  "reopened",
  "label",
  "push",
  "command",
  "rerun",
  "upload",
  "manual",
] as const;
export type Trigger = (typeof TRIGGERS)[number];

export const FINDING_STATES = ["open", "fixed", "silenced", "observed"] as const;
export type FindingState = (typeof FINDING_STATES)[number];

export interface ReviewTables {
  /** What GitHub last told us, so that a running review can see that it is out of date. */
  pullRequests: {
    repository: string;
    number: number;
    headSha: string;
    state: "open" | "closed" | "merged";
    paused: Generated<number>;
    updatedAt: number;
  };
  reviews: {
    id: Generated<number>;
    reviewId: string;
    repository: string;
    pullNumber: number;
    title: string;
    author: string;
    url: string;
    headSha: string;
    trigger: Trigger;
    state: ReviewState;
    /** As it stands after later decisions. `result` keeps the one that was given. */
    verdict: Verdict | null;
    result: string | null;
    publication: string | null;
    checkRunId: number | null;
    postId: number | null;
    postUrl: string | null;
    error: string | null;
    costUsd: number | null;
    ms: number | null;
    fallbacks: number | null;
    createdAt: number;
    finishedAt: number | null;
  };
  /** One row for each finding of a pull request, across its reviews. */
  findings: {
    id: Generated<number>;
    repository: string;
    pullNumber: number;
    findingId: string;
    /** The review that first reported it. */
    reviewId: string;
    path: string;
    severity: Severity;
    category: Category;
    ruleId: string | null;
    finding: string;
    state: FindingState;
    /** Why we closed its thread, if we did. */
    thread: Generated<"open" | "fixed" | "replied">;
    /** Replies up to this one have been acted on. */
    lastReplyId: Generated<number>;
    issueNumber: number | null;
    /** `filed` for this finding, `linked` to an issue that existed, or `closed` by us. */
    issueState: "filed" | "linked" | "closed" | null;
    votesUp: Generated<number>;
    votesDown: Generated<number>;
    createdAt: number;
    fixedAt: number | null;
  };
  /** Finished model calls of an unfinished review, so that a retry does not pay again. */
  modelAnswers: { repository: string; pullNumber: number; key: string; answer: string; createdAt: number };
  spending: { repository: string; day: string; usd: number };
  commands: { repository: string; commentId: number; login: string; createdAt: number };
  locks: { name: string; holder: string; expiresAt: number };
  scannerReports: { repository: string; sha: string; name: string; report: string; createdAt: number };
}
