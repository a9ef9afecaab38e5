import { z } from "zod";
import { DECISION_TYPES } from "../decisions/decision.ts";
import { findingSchema } from "../findings/finding.ts";
import { toolCallSchema, usageSchema } from "../models/model.ts";

export const VERDICTS = ["approve", "request_changes", "block", "incomplete", "skipped"] as const;
export type Verdict = (typeof VERDICTS)[number];

const outcomeSchema = z.enum(["ok", "retry", "fallback", "skipped", "gated"]);

/** One model call, with its tool rounds. `skipped` means that it failed. */
const stepSchema = z.object({
  name: z.string(),
  runId: z.string(),
  model: z.string(),
  outcome: outcomeSchema,
  /** Since the review began. */
  startMs: z.number(),
  ms: z.number(),
  usage: usageSchema,
  toolCalls: z.array(toolCallSchema),
  error: z.string().nullable(),
});
export type Step = z.infer<typeof stepSchema>;

export const reportedFindingSchema = findingSchema.extend({
  /**
   * `inline` gets its own comment. `summary` is told in the review's text: a nit, or a finding that no line
   * can carry. `overflow` is past the comment cap and only counted.
   */
  placement: z.enum(["inline", "summary", "overflow"]),
  /** Already on the pull request, under this same id. It counts toward the verdict and is not posted again. */
  carried: z.boolean(),
});
export type ReportedFinding = z.infer<typeof reportedFindingSchema>;

const fileStatusSchema = z.object({
  path: z.string(),
  previousPath: z.string().nullable(),
  status: z.enum(["reviewed", "skipped"]),
  reason: z.string().nullable(),
  /** Not read by all who should have, which makes the review incomplete. */
  unread: z.boolean(),
  /** Of the file's own edits, whatever their line numbers. A later review skips a file whose fingerprint is the same. */
  fingerprint: z.string(),
});
export type FileStatus = z.infer<typeof fileStatusSchema>;

export const resultSchema = z.object({
  schema: z.literal(1),
  id: z.string(),
  verdict: z.enum(VERDICTS),
  summary: z.string(),
  headSha: z.string().nullable(),
  /** Most important first. */
  findings: z.array(reportedFindingSchema),
  suppressed: z.array(
    findingSchema.extend({
      decisionId: z.number().int(),
      decision: z.object({ type: z.enum(DECISION_TYPES), decidedBy: z.string(), url: z.string() }),
    }),
  ),
  dropped: z.array(findingSchema.extend({ reason: z.string() })),
  /** Silenced in the code by `tribunal-ignore`. */
  silenced: z.array(findingSchema.extend({ reason: z.string(), expiresAt: z.string().nullable() })),
  /** From rules in `observe` mode: recorded, never posted. */
  observed: z.array(findingSchema),
  /** Ids of earlier findings whose code is gone and which did not recur. */
  fixed: z.array(z.string()),
  /** The lead's fundamental objection, with its quote found in the diff. */
  block: z.object({ reason: z.string(), path: z.string(), quote: z.string() }).nullable(),
  /** Why the review is not whole. Any entry rules out `approve`. */
  gaps: z.array(z.string()),
  /** What else a reader should know, such as an evidence source that was down. */
  notices: z.array(z.string()),
  files: z.array(fileStatusSchema),
  specialists: z.record(
    z.string(),
    z.object({ model: z.string().nullable(), outcome: outcomeSchema, ms: z.number() }),
  ),
  steps: z.array(stepSchema),
  evidence: z.object({
    rules: z.number(),
    secrets: z.number(),
    scanners: z.number(),
    dependencies: z.number(),
  }),
  /** Present where the repository turned these sections on. */
  walkthrough: z.array(z.object({ path: z.string(), summary: z.string() })),
  diagram: z.string().nullable(),
  /** Whether files unchanged since the last review were left out. */
  incremental: z.boolean(),
  usage: usageSchema,
  ms: z.number(),
});
export type Result = z.infer<typeof resultSchema>;

export function isBlocking(verdict: Verdict): boolean {
  return verdict === "block" || verdict === "request_changes";
}
