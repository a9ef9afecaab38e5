import type { Result } from "../review/result.ts";

// Receivers are written against these names, so a field may be added but never renamed.

export interface OutboundEvent {
  event: "review.completed" | "review.failed" | "finding.created" | `installation.${"created" | "deleted"}`;
  data: Record<string, unknown>;
}

/** The pull request and commit that a notification is about. */
export interface Subject {
  reviewId: string;
  repository: string;
  pullNumber: number;
  title: string;
  url: string;
  headSha: string;
  trigger: string;
}

export type FailureReason = "quorum_failure" | "stale_head" | "internal_error";

export function publishedEvents(subject: Subject, result: Result): OutboundEvent[] {
  const succeeded = specialistsWith(result, ["ok", "retry", "fallback"]);
  const failed = specialistsWith(result, ["skipped"]);
  const events: OutboundEvent[] = [
    {
      event: "review.completed",
      data: {
        ...about(subject),
        verdict: result.verdict,
        findings_count: result.findings.length,
        specialists_succeeded: succeeded,
        specialists_failed: failed,
      },
    },
  ];
  const findings = result.findings
    .filter(({ carried }) => !carried)
    .map(({ id, personas, source, ruleId, category, severity, path, line, title }) => ({
      ...{ id, specialist: personas[0] ?? null, source, rule_id: ruleId },
      ...{ category, severity, path, line, headline: title },
    }));
  if (findings.length > 0) events.push({ event: "finding.created", data: { ...about(subject), findings } });
  // A rule's blocker outranks `incomplete` as a verdict, and must not hide that every specialist failed.
  if (succeeded.length === 0 && (result.verdict === "incomplete" || failed.length > 0)) {
    events.push(failedEvent(subject, "quorum_failure", result.gaps.join(" "), failed));
  }
  return events;
}

export function failedEvent(
  subject: Subject,
  reason: FailureReason,
  message: string,
  specialists: string[] = [],
): OutboundEvent {
  return {
    event: "review.failed",
    data: { ...about(subject), reason, message, specialists_failed: specialists },
  };
}

function about({ reviewId, repository, pullNumber, url, headSha, trigger }: Subject): OutboundEvent["data"] {
  const [owner, repo] = repository.split("/");
  return { review_id: reviewId, owner, repo, pr_number: pullNumber, pr_url: url, head_sha: headSha, trigger };
}

function specialistsWith(
  { specialists }: Result,
  outcomes: Result["specialists"][string]["outcome"][],
): string[] {
  return Object.entries(specialists).flatMap(([name, { outcome }]) =>
    outcomes.includes(outcome) ? name : [],
  );
}
