import { type Decision, hasExpired } from "../decisions/decision.ts";
import { findDecision } from "../decisions/suppress.ts";
import type { Finding } from "../findings/finding.ts";
import { type Candidate, suppression } from "./candidate.ts";
import type { Workspace } from "./workspace.ts";

/** Leaves out the candidates that a decision covers, and marks regressions. */
export async function withoutDecided(candidates: Candidate[], workspace: Workspace): Promise<Candidate[]> {
  const { request, files, ledger } = workspace;
  const { pullNumber, memory, config } = request;
  const now = new Date();
  const here = memory.decisions.filter((decision) => decision.pullNumber === pullNumber);
  const decisions = config.settings.subsystems.memory ? await decisionsOn(candidates, workspace) : here;

  return candidates.flatMap((candidate) => {
    const { finding } = candidate;
    const previousPath = files.get(finding.path)?.previousPath ?? null;
    const match = findDecision(finding, decisions, { now, pullNumber, previousPath });
    const before = memory.previous?.suppressed.find(({ id }) => id === finding.id)?.decisionId;
    const isNamed = (one: Decision): boolean =>
      one.id === before || (one.pullNumber === pullNumber && one.finding.id === finding.id);
    const decision = decisions.find((one) => isNamed(one) && !hasExpired(one, now)) ?? match.suppressedBy;
    if (decision) {
      ledger.suppressed.push(suppression(finding, decision));
      return [];
    }
    const regressionOf = match.regressionOf?.id ?? finding.regressionOf;
    const near = { ...candidate.near, decisions: regressionOf === null ? match.near : [] };
    return { ...candidate, finding: { ...finding, regressionOf }, near };
  });
}

async function decisionsOn(
  candidates: Candidate[],
  { request: { memory }, files }: Workspace,
): Promise<Decision[]> {
  const findingsByPath = new Map<string, Finding[]>();
  for (const { finding } of candidates) {
    for (const path of [finding.path, files.get(finding.path)?.previousPath]) {
      if (path) findingsByPath.set(path, [...(findingsByPath.get(path) ?? []), finding]);
    }
  }
  const fetched = (await memory.decisionsNear?.(findingsByPath)) ?? [];
  return [...new Map([...memory.decisions, ...fetched].map((decision) => [decision.id, decision])).values()];
}
