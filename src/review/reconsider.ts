import { type Decision, hasExpired } from "../decisions/decision.ts";
import { byImportance } from "../findings/finding.ts";
import { suppression } from "./candidate.ts";
import { blockAmong, judge } from "./judge.ts";
import type { ReportedFinding, Result } from "./result.ts";

/**
 * A result as it stands under today's decisions, with no model asked. `open` holds the pull request's reported
 * findings that are not fixed, and `decisions` those that can bear on them.
 */
export function reconsider(
  result: Result,
  open: ReportedFinding[],
  decisions: Decision[],
  pullNumber: number,
): Result {
  const now = new Date();
  const inForce = decisions.filter((decision) => !hasExpired(decision, now));
  const decisionOn = ({ id }: ReportedFinding): Decision | undefined => {
    const earlier = result.suppressed.find((finding) => finding.id === id)?.decisionId;
    return inForce.find(
      (one) => one.id === earlier || (one.pullNumber === pullNumber && one.finding.id === id),
    );
  };
  const findings = open.filter((finding) => !decisionOn(finding)).sort(byImportance);
  const suppressed = [
    ...result.suppressed.filter(({ id }) => open.every((finding) => finding.id !== id)),
    ...open.flatMap((finding) => {
      const decision = decisionOn(finding);
      return decision ? suppression(finding, decision) : [];
    }),
  ];
  const block = blockAmong(findings, result.block?.reason);
  return { ...result, findings, suppressed, block, verdict: judge({ ...result, findings, block }) };
}
