import { createHash } from "node:crypto";
import { z } from "zod";

/** Most severe first. */
export const SEVERITIES = ["critical", "high", "medium", "low"] as const;
export type Severity = (typeof SEVERITIES)[number];

export const CATEGORIES = [
  "logic",
  "security",
  "performance",
  "testing",
  "architecture",
  "dx",
  "data",
  "compliance",
  "style",
] as const;
export type Category = (typeof CATEGORIES)[number];

export const CONFIDENCES = ["high", "medium", "low"] as const;

export const findingSchema = z.object({
  id: z.string(),
  path: z.string(),
  line: z.number().int(),
  endLine: z.number().int(),
  /** `base` where the finding is about deleted lines, which are numbered as in the old file. */
  side: z.enum(["head", "base"]),
  /** The flagged code: the whole of lines `line` to `endLine`, with secrets masked. */
  quote: z.string(),
  severity: z.enum(SEVERITIES),
  category: z.enum(CATEGORIES),
  confidence: z.enum(CONFIDENCES),
  title: z.string(),
  message: z.string(),
  /** Code that replaces lines `line` to `endLine`. */
  suggestion: z.string().nullable(),
  personas: z.array(z.string()),
  source: z.enum(["persona", "rule", "secret", "scanner", "dependency"]),
  /** The tool behind a finding that is evidence, such as "ESLint" or "OSV". */
  tool: z.string().nullable(),
  ruleId: z.string().nullable(),
  /** False for an observation. */
  blocking: z.boolean(),
  /** `unverified` where the verifier was needed and failed. */
  verification: z.enum(["confirmed", "unverified", "not_checked"]),
  /** The `accepted` decision whose fix this change undoes. */
  regressionOf: z.number().int().nullable(),
});
export type Finding = z.infer<typeof findingSchema>;

type Essentials =
  "path" | "line" | "quote" | "severity" | "category" | "title" | "message" | "source" | "blocking";
export type FindingDraft = Pick<Finding, Essentials> & Partial<Omit<Finding, Essentials | "id">>;

/** The id depends on the finding alone, so a repeated step yields the same one. It is unique within a review. */
export function createFinding(draft: FindingDraft): Finding {
  const identity = [
    draft.path,
    draft.side ?? "head",
    draft.line,
    draft.quote,
    draft.title,
    draft.message,
    draft.ruleId,
  ];
  return {
    id: `f_${createHash("sha256").update(JSON.stringify(identity)).digest("hex").slice(0, 12)}`,
    endLine: draft.line,
    side: "head",
    confidence: "high",
    suggestion: null,
    personas: [],
    tool: null,
    ruleId: null,
    verification: "not_checked",
    regressionOf: null,
    ...draft,
  };
}

export function isAtLeast(severity: Severity, floor: Severity): boolean {
  return SEVERITIES.indexOf(severity) <= SEVERITIES.indexOf(floor);
}

/** A blocker is what makes a review request changes. */
export function isBlocker(finding: Finding): boolean {
  return finding.blocking && isAtLeast(finding.severity, "high");
}

/** Whether the lead's block rests on this finding. */
export function isSignedByLead({ personas }: Pick<Finding, "personas">): boolean {
  return personas.includes("lead");
}

/** Blockers first, then by severity, then by place. */
export function byImportance(a: Finding, b: Finding): number {
  return (
    Number(isBlocker(b)) - Number(isBlocker(a)) ||
    SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity) ||
    a.path.localeCompare(b.path, "en") ||
    a.line - b.line
  );
}
