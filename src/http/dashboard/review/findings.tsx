import type { ComponentChildren, VNode } from "preact";
import { type Finding, isBlocker, type Severity } from "../../../findings/finding.ts";
import type { ReportedFinding, Result } from "../../../review/result.ts";
import { visibleText } from "../../../text/markdown-code.ts";
import { isoDay } from "../../../time.ts";
import { Badge, OutsideLink, Section, type Tone } from "../../pages/components.tsx";
import { DECISION_LABELS } from "../labels.ts";
import { Prose, sentence, Words } from "../values.tsx";

const SEVERITY_TONES: Record<Severity, Tone> = { critical: "bad", high: "bad", medium: "warn", low: "plain" };
const PLACEMENTS: Record<ReportedFinding["placement"], string> = {
  inline: "in a comment on its line",
  summary: "in the review's summary",
  overflow: "only counted: it is past the limit on comments",
};
const VERIFICATIONS: Record<Finding["verification"], string | null> = {
  confirmed: "verified",
  unverified: "could not be verified",
  not_checked: null,
};

/** Every finding that was raised, grouped by what became of it. */
export function Findings({ result, posted }: { result: Result; posted: boolean }): VNode {
  return (
    <>
      <Group title={posted ? "Posted" : "To be posted"} findings={result.findings} why={placementOf} />
      <Group
        title="Suppressed by a decision"
        findings={result.suppressed}
        why={({ decision, decisionId }) => (
          <>
            {DECISION_LABELS[decision.type].label}, said {decision.decidedBy} in{" "}
            <OutsideLink url={decision.url}>decision {decisionId}</OutsideLink>
          </>
        )}
      />
      <Group title="Dropped" findings={result.dropped} why={({ reason }) => <Words text={reason} />} />
      <Group
        title="Silenced in the code"
        findings={result.silenced}
        why={({ reason, expiresAt }) =>
          visibleText(reason) + (expiresAt ? ` (until ${isoDay(expiresAt)})` : "")
        }
      />
      <Group title="Only recorded" findings={result.observed} why={() => "Its rule is in observe mode"} />
    </>
  );
}

function placementOf(finding: ReportedFinding): string {
  const weight = isBlocker(finding) ? "A blocker" : finding.blocking ? "Not a blocker" : "An observation";
  return `${weight}, ${finding.carried ? "already there from an earlier review" : PLACEMENTS[finding.placement]}`;
}

interface GroupProps<Kind> {
  title: string;
  findings: Kind[];
  why(finding: Kind): ComponentChildren;
}

function Group<Kind extends Finding>({ title, findings, why }: GroupProps<Kind>): VNode | null {
  if (findings.length === 0) return null;
  return (
    <Section title={`${title} (${findings.length})`}>
      <div class="list">
        {findings.map((finding) => (
          <FindingCard key={finding.id} finding={finding}>
            {why(finding)}
          </FindingCard>
        ))}
      </div>
    </Section>
  );
}

function FindingCard({ finding, children }: { finding: Finding; children: ComponentChildren }): VNode {
  const { path, line, endLine, severity, ruleId, tool, personas, source, suggestion } = finding;
  const raisedBy = [...personas, tool, ruleId].filter(Boolean).join(", ") || source;
  const facts = [
    visibleText(path) + (endLine > line ? `:${line}–${endLine}` : `:${line}`),
    finding.category,
    `raised by ${raisedBy}`,
    VERIFICATIONS[finding.verification],
  ];
  return (
    <article class="finding">
      <Badge tone={SEVERITY_TONES[severity]}>{sentence(severity)}</Badge>
      <div>
        <h3>
          <Words text={finding.title} />
        </h3>
        <small>{facts.filter(Boolean).join(" · ")}</small>
        <p>{children}</p>
        <details>
          <summary>Explanation and code</summary>
          <div class="stack">
            <Prose text={finding.message} />
            <pre>{visibleText(finding.quote)}</pre>
            {suggestion && <small>Suggested instead</small>}
            {suggestion && <pre>{visibleText(suggestion)}</pre>}
          </div>
        </details>
      </div>
    </article>
  );
}
