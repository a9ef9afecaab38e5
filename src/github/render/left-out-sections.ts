import type { SectionDisplay } from "../../config/repository-config.ts";
import type { DecisionType } from "../../decisions/decision.ts";
import type { Result } from "../../review/result.ts";
import { link, sanitizeLine } from "../../text/markdown.ts";
import { codeSpan } from "../../text/markdown-code.ts";
import { counted } from "../../text/phrases.ts";
import { isoDay } from "../../time.ts";
import { pathSpan, placeOf } from "./finding-text.ts";
import { listSection, type Section } from "./layout.ts";

export const MAX_SKIPPED_FILES = 100;

export const DECISION_NAMES: Record<DecisionType, string> = {
  accepted: "accepted",
  false_positive: "false positive",
  wontfix: "won’t fix",
};

export function suppressedSection({ suppressed }: Result, repositoryUrl: string | null): Section {
  const entries = suppressed.map((finding) => {
    const { type, decidedBy, url } = finding.decision;
    // An imported decision can carry any address.
    const isOurs = repositoryUrl !== null && URL.parse(url)?.origin === URL.parse(repositoryUrl)?.origin;
    const decision = link(`decision ${finding.decisionId}`, isOurs ? url : null);
    return `${sanitizeLine(finding.title)} · ${pathSpan(placeOf(finding))} · ${decision}: ${DECISION_NAMES[type]}, by ${codeSpan(decidedBy)}`;
  });
  return listSection(
    `${counted(entries.length, "finding")} suppressed by earlier decisions`,
    entries,
    "folded",
  );
}

export function silencedSection({ silenced }: Result): Section {
  const entries = silenced.map((finding) => {
    const until = finding.expiresAt ? ` (until ${sanitizeLine(isoDay(finding.expiresAt))})` : "";
    const what = finding.ruleId ? pathSpan(finding.ruleId) : sanitizeLine(finding.title);
    return `${what} · ${pathSpan(placeOf(finding))} · ${sanitizeLine(finding.reason)}${until}`;
  });
  return listSection(`${counted(entries.length, "finding")} silenced in the code`, entries, "folded");
}

export function skippedSection({ files }: Result, display: SectionDisplay): Section {
  const skipped = files.filter(({ status }) => status === "skipped");
  const entries = skipped
    .toSorted((a, b) => Number(b.unread) - Number(a.unread))
    .slice(0, MAX_SKIPPED_FILES)
    .map(({ path, reason }) => `${pathSpan(path)}${reason ? `: ${sanitizeLine(reason)}` : ""}`);
  return listSection(`${counted(skipped.length, "file")} skipped`, entries, display, skipped.length);
}
