import type { Finding } from "../findings/finding.ts";
import { type Decision, hasExpired } from "./decision.ts";
import { resemblesCode } from "./flagged-code.ts";
import { codeRelation, likenessInFile } from "./match.ts";

export interface Occasion {
  now: Date;
  /** Null for a local review, which counts as another pull request. */
  pullNumber: number | null;
  /** The file's name before this change renamed it. */
  previousPath: string | null;
}

export interface Recollection {
  suppressedBy: Decision | null;
  /** The `accepted` decision whose fix this finding undoes. Never set beside `suppressedBy`. */
  regressionOf: Decision | null;
  /** Decisions that resemble the finding without settling it, closest first. */
  near: Decision[];
}

export const MAX_NEAR_DECISIONS = 3;
/** Decisions about other code in the file can only be near, so only the latest of them are read. */
export const MAX_ON_OTHER_CODE = 100;

/** What the team has already said about a finding. `decisions` are those of its repository. */
export function findDecision(
  finding: Finding,
  decisions: readonly Decision[],
  occasion: Occasion,
): Recollection {
  const compared = candidates(finding, decisions, occasion)
    .map((decision) => ({ decision, ...likenessInFile(finding, decision.finding) }))
    .filter(({ near }) => near)
    .sort((a, b) => b.score - a.score);
  const matches = compared.filter(({ same }) => same).map(({ decision }) => decision);
  const undone = matches.filter((decision) => isUndone(decision, occasion));
  const regressionOf = undone.toSorted(latestFirst)[0] ?? null;
  // An earlier "fixed" that was never borne out does not excuse undoing a later, real fix.
  const suppressedBy = matches.find(
    (decision) =>
      !regressionOf ||
      (!undone.includes(decision) &&
        (decision.type !== "accepted" || latestFirst(decision, regressionOf) < 0)),
  );
  return {
    suppressedBy: suppressedBy ?? null,
    regressionOf: suppressedBy ? null : regressionOf,
    near: compared
      .filter(({ same }) => !same)
      .slice(0, MAX_NEAR_DECISIONS)
      .map(({ decision }) => decision),
  };
}

function candidates(finding: Finding, decisions: readonly Decision[], occasion: Occasion): Decision[] {
  const resembles = resemblesCode(finding.quote);
  const onThisCode: Decision[] = [];
  const onOtherCode: Decision[] = [];
  for (const decision of decisions) {
    if (!isOnFile(decision, finding.path, occasion) || hasExpired(decision, occasion.now)) continue;
    const isRelated =
      resembles(decision.finding.quote) && codeRelation(finding, decision.finding) !== "unrelated";
    (isRelated ? onThisCode : onOtherCode).push(decision);
  }
  return [...onThisCode.sort(latestFirst), ...onOtherCode.sort(latestFirst).slice(0, MAX_ON_OTHER_CODE)];
}

function isOnFile(decision: Decision, path: string, { previousPath }: Occasion): boolean {
  return decision.path === path || decision.path === previousPath;
}

/** Whether meeting its finding again means that a real fix was undone. */
export function isUndone(decision: Decision, { pullNumber }: Pick<Occasion, "pullNumber">): boolean {
  return decision.type === "accepted" && decision.codeChanged && decision.pullNumber !== pullNumber;
}

function latestFirst(a: Decision, b: Decision): number {
  return b.id - a.id;
}
