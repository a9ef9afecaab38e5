import { likeness } from "../decisions/match.ts";
import { byImportance, type Finding, isBlocker } from "../findings/finding.ts";

const NEARBY_LINES = 5;

/** One finding for each issue, naming every persona that agreed. */
export function merge(findings: Finding[]): Finding[] {
  return [...Map.groupBy(findings, ({ path }) => path).values()].flatMap((inFile) => {
    const merged: Finding[] = [];
    for (const finding of inFile.toSorted(byStanding)) {
      const twin = merged.find((kept) => kept.id === finding.id || isSameIssue(kept, finding));
      if (!twin) merged.push({ ...finding });
      else {
        twin.personas = [...new Set([...twin.personas, ...finding.personas])];
        if (linesApart(twin, finding) === 0 && twin.quote === finding.quote)
          twin.suggestion ??= finding.suggestion;
      }
    }
    return merged;
  });
}

export function linesApart(a: Finding, b: Finding): number {
  return Math.max(0, a.line - b.endLine, b.line - a.endLine);
}

// The first of a group speaks for it: a blocker, and then evidence before opinion, which a model could drop.
function byStanding(a: Finding, b: Finding): number {
  const standing = (finding: Finding): number =>
    Number(isBlocker(finding)) * 4 +
    Number(finding.source !== "persona") * 2 +
    Number(finding.ruleId !== null);
  return standing(b) - standing(a) || byImportance(a, b) || Number(b.blocking) - Number(a.blocking);
}

// One voice that reports two places means two defects; two personas may place one defect a little apart.
function isSameIssue(a: Finding, b: Finding): boolean {
  const twoVoices = b.source === "persona" && !b.personas.some((name) => a.personas.includes(name));
  return linesApart(a, b) <= (twoVoices && a.source === "persona" ? NEARBY_LINES : 0) && likeness(a, b).same;
}
