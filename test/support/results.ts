import type { Decision } from "../../src/decisions/decision.ts";
import type { FindingDraft } from "../../src/findings/finding.ts";
import type { ReportedFinding, Result, Step } from "../../src/review/result.ts";
import { aFinding } from "./findings.ts";

const usage = { inputTokens: 12_000, cachedTokens: 8_000, outputTokens: 300, costUsd: 0.0123 };

export const aReportedFinding = ({
  placement = "inline",
  carried = false,
  ...draft
}: Partial<FindingDraft & ReportedFinding> = {}): ReportedFinding => ({
  ...aFinding(draft),
  placement,
  carried,
});

export const aStep = (step: Partial<Step> = {}): Step => ({
  name: "specialist/logic",
  runId: "run_1",
  model: "gpt-test",
  outcome: "ok",
  startMs: 0,
  ms: 1200,
  usage,
  toolCalls: [],
  error: null,
  ...step,
});

export const aResult = (result: Partial<Result> = {}): Result => ({
  schema: 1,
  id: "review_1",
  verdict: "request_changes",
  summary: "Adds an average to invoices.",
  headSha: "a".repeat(40),
  findings: [aReportedFinding()],
  suppressed: [],
  dropped: [],
  silenced: [],
  observed: [],
  fixed: [],
  block: null,
  gaps: [],
  notices: [],
  files: [
    {
      path: "src/orders.js",
      status: "reviewed",
      reason: null,
      unread: false,
      previousPath: null,
      fingerprint: "1",
    },
  ],
  specialists: { logic: { model: "gpt-test", outcome: "ok", ms: 1200 } },
  steps: [aStep()],
  evidence: { rules: 0, secrets: 0, scanners: 0, dependencies: 0 },
  walkthrough: [],
  diagram: null,
  incremental: false,
  usage,
  ms: 1500,
  ...result,
});

export const aDecision = (decision: Partial<Decision> = {}): Decision => ({
  id: 1,
  repository: "acme/shop",
  type: "wontfix",
  finding: aFinding(),
  path: "src/orders.js",
  reason: "wontfix",
  decidedBy: "maintainer",
  decidedAt: "2026-01-01T00:00:00.000Z",
  expiresAt: null,
  pullNumber: 1,
  url: "https://github.example/acme/shop/pull/1#discussion_r1",
  codeChanged: false,
  ...decision,
});
