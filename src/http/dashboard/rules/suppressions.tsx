import type { FastifyRequest } from "fastify";
import type { VNode } from "preact";
import type { Standing } from "../../../rules/governance/stats.ts";
import { OLD_AFTER_DAYS } from "../../../rules/governance/suppressions.ts";
import { visibleText } from "../../../text/markdown-code.ts";
import { Badge, Empty, OutsideLink, Section } from "../../pages/components.tsx";
import { RemoveDecision } from "../decisions.tsx";
import { Table } from "../table.tsx";
import { number, Prose, sentence, When } from "../values.tsx";

const MAX_LISTED = 50;

export function Suppressions({
  request,
  standings,
}: {
  request: FastifyRequest;
  standings: Standing[];
}): VNode {
  // One suppression can belong to a rule and to several personas.
  const stale = [...new Set(standings.flatMap(({ staleSuppressions }) => staleSuppressions))];
  stale.sort((a, b) => Date.parse(a.createdAt) - Date.parse(b.createdAt));
  const more = `The oldest ${MAX_LISTED} of ${number(stale.length)}. "tribunal rules stats --json" has them all.`;
  return (
    <Section title="Old or expired suppressions" note={stale.length > MAX_LISTED ? more : undefined}>
      <Table
        label="Suppressions"
        rows={stale.slice(0, MAX_LISTED)}
        empty={
          <Empty title="Nothing needs a second look">
            A dismissal or a <code>tribunal-ignore</code> comment appears here when it expires, or after{" "}
            {OLD_AFTER_DAYS} days.
          </Empty>
        }
        columns={[
          {
            label: "Suppression",
            cell: ({ ruleId, personas, path, reason, url, decisionId }) => (
              <>
                <strong>{ruleId ?? personas.join(", ")}</strong>
                <small>
                  {visibleText(path)} ·{" "}
                  <OutsideLink url={url}>
                    {decisionId === null ? "comment in the code" : `decision ${decisionId}`}
                  </OutsideLink>
                </small>
                <blockquote>
                  <Prose text={reason} />
                </blockquote>
              </>
            ),
          },
          {
            label: "Status",
            kind: "brief",
            cell: ({ status }) => (
              <Badge tone={status === "expired" ? "warn" : "plain"}>{sentence(status)}</Badge>
            ),
          },
          { label: "Made", kind: "brief", cell: ({ createdAt }) => <When at={createdAt} /> },
          {
            label: "Remove",
            kind: "action",
            cell: ({ decisionId }) =>
              decisionId !== null && (
                <RemoveDecision request={request} id={decisionId} subject={`Decision ${decisionId}`} />
              ),
          },
        ]}
      />
    </Section>
  );
}
