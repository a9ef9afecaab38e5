import { likeness } from "../decisions/match.ts";
import { type Finding, isBlocker, isSignedByLead } from "../findings/finding.ts";
import { type Candidate, continued } from "./candidate.ts";
import type { Evidence } from "./check.ts";
import { withoutDecided } from "./decided.ts";
import { type Followed, follow, followSuppressed } from "./follow.ts";
import { squeeze } from "./locate.ts";
import { linesApart } from "./merge.ts";
import { awaitsVerifier } from "./narrow.ts";
import { fillFreedPlaces } from "./overflow.ts";
import type { Selection } from "./plan/select.ts";
import type { Workspace } from "./workspace.ts";

const MAX_NEAR = 5;

/** Sets what was found against what the team decided and what earlier reviews of this pull request said. */
export async function recall(
  findings: Finding[],
  selection: Selection,
  evidence: Evidence,
  workspace: Workspace,
): Promise<Candidate[]> {
  const earlier = await follow(workspace);
  // A hit that awaits the verifier was settled when its file was last read.
  const current = findings.filter(
    (finding) => !(selection.unchanged.has(finding.path) && awaitsVerifier(finding, workspace)),
  );
  const recurring = pair(current, earlier);
  const taken = new Set(recurring.values());

  const found = current.flatMap((finding): Candidate | [] => {
    const twin = recurring.get(finding);
    if (twin) return recurrence(finding, twin, workspace);
    const alike = earlier.filter((other) => other.finding.path === finding.path);
    const repeated = finding.source === "persona" && alike.find((other) => isSameSpot(finding, other));
    if (!repeated) return fresh(finding, alike, workspace);
    workspace.ledger.dropped.push({
      ...finding,
      reason: `already on the pull request as ${repeated.finding.id}`,
    });
    return [];
  });
  const left = earlier
    .filter((one) => one.state === "open" && !taken.has(one))
    .flatMap((one) => unrepeated(one, selection, evidence, workspace));
  // The decision that suppressed one of these may be gone, and no specialist reads its file to find it again.
  const unread = followSuppressed(selection.unchanged, workspace)
    .filter((finding) => awaitsVerifier(finding, workspace) || finding.source === "persona")
    .map((finding) => fresh(finding, [], workspace));
  return fillFreedPlaces(
    await withoutDecided([...found, ...left, ...unread], workspace),
    selection,
    workspace,
  );
}

/** Each earlier finding is continued by at most one of today's: the closest that says the same. */
function pair(findings: Finding[], earlier: Followed[]): Map<Finding, Followed> {
  const byPath = Map.groupBy(earlier, ({ finding }) => finding.path);
  const matches = findings
    .flatMap((finding) => (byPath.get(finding.path) ?? []).map((other) => ({ finding, other })))
    .filter(({ finding, other }) => finding.id === other.finding.id || likeness(finding, other.finding).same)
    .map((match) => ({ ...match, distance: linesApart(match.finding, match.other.finding) }))
    .sort(
      (a, b) =>
        Number(b.other.state === "open") - Number(a.other.state === "open") || a.distance - b.distance,
    );
  const pairs = new Map<Finding, Followed>();
  const taken = new Set<Followed>();
  for (const { finding, other } of matches) {
    if (pairs.has(finding) || taken.has(other)) continue;
    pairs.set(finding, other);
    taken.add(other);
  }
  return pairs;
}

function isSameSpot(finding: Finding, other: Followed): boolean {
  return linesApart(finding, other.finding) === 0 && likeness(finding, other.finding).same;
}

export function fresh(finding: Finding, earlier: Followed[], workspace: Workspace): Candidate {
  const near = earlier
    .filter((other) => (other.state === "open" && !other.present) || likeness(finding, other.finding).near)
    .map((other) => other.finding)
    .filter(({ placement }) => placement !== "overflow");
  const needsVerifier = awaitsVerifier(finding, workspace);
  return {
    finding,
    continues: null,
    needsVerifier,
    near: { decisions: [], earlier: near.slice(0, MAX_NEAR) },
  };
}

function recurrence(again: Finding, { finding: earlier, state }: Followed, workspace: Workspace): Candidate {
  // Evidence speaks for itself, beyond any model's reach. But a lesser hit on a blocker's line does not replace it.
  const outweighs =
    state === "open" &&
    (isSignedByLead(earlier) || (earlier.source === "persona" && isBlocker(earlier) && !isBlocker(again)));
  const finding =
    again.source === "persona" || outweighs ? continued(earlier, again) : { ...again, id: earlier.id };
  const settled =
    state === "open" &&
    earlier.verification === "confirmed" &&
    squeeze(earlier.quote) === squeeze(again.quote) &&
    isBlocker(earlier) === isBlocker(finding);
  const candidate = fresh(finding, [], workspace);
  return { ...candidate, continues: earlier, needsVerifier: candidate.needsVerifier && !settled };
}

/** An open finding that nobody reported this time is fixed only where something shows that it is. */
function unrepeated(
  { finding, present }: Followed,
  { statuses, unchanged }: Selection,
  { complete }: Evidence,
  workspace: Workspace,
): Candidate[] {
  const { ledger } = workspace;
  const needsModel = awaitsVerifier(finding, workspace);
  const unseen = statuses.get(finding.path)?.unread ?? workspace.request.change.unlistedFiles > 0;
  const untouched = unchanged.has(finding.path);
  const silenced = ledger.silenced.some((other) => likeness(other, finding).same);
  const checkRanAgain =
    (finding.source === "secret" || finding.source === "rule") &&
    complete.has(finding.source) &&
    Boolean(workspace.files.get(finding.path)?.hunks.length) &&
    !(untouched && needsModel);

  if (silenced || checkRanAgain || (!present && !unseen && !untouched)) {
    ledger.fixed.push(finding.id);
    return [];
  }
  // The flagged lines can stay while the fix lands around them: the verifier tells.
  const needsVerifier = needsModel && !unseen && (!untouched || finding.verification === "unverified");
  return [{ ...fresh(finding, [], workspace), continues: finding, needsVerifier }];
}
