import type { Decision } from "../decisions/decision.ts";
import { type Finding, isBlocker } from "../findings/finding.ts";
import type { ReportedFinding, Result } from "./result.ts";

/** A finding on its way from recall to the result. */
export interface Candidate {
  finding: Finding;
  /** The finding of an earlier review that this one continues. */
  continues: ReportedFinding | null;
  needsVerifier: boolean;
  /** Not close enough for the matcher, so the verifier is asked whether one of these covers it. */
  near: { decisions: Decision[]; earlier: ReportedFinding[] };
}

/** An earlier finding, in the words that were posted, at the place where it was found again. */
export function continued(earlier: ReportedFinding, again: Finding): Finding {
  const { path, side, line, endLine, quote, suggestion } = again;
  const weight = isBlocker(again) ? { severity: again.severity, blocking: true } : {};
  const personas = [...new Set([...earlier.personas, ...again.personas])];
  return { ...earlier, ...weight, path, side, line, endLine, quote, suggestion, personas };
}

export function suppression(
  finding: Finding,
  { id, type, decidedBy, url }: Decision,
): Result["suppressed"][number] {
  return { ...finding, decisionId: id, decision: { type, decidedBy, url } };
}
