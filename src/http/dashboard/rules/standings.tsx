import type { VNode } from "preact";
import { OUTCOMES } from "../../../rules/governance/outcome.ts";
import { percent, type Rate } from "../../../rules/governance/rate.ts";
import type { Recommendation } from "../../../rules/governance/recommend.ts";
import type { RuleStanding, Standing } from "../../../rules/governance/stats.ts";
import { duration } from "../../../time.ts";
import { Badge, type Tone } from "../../pages/components.tsx";
import { Table } from "../table.tsx";
import { number, sentence } from "../values.tsx";

const ADVICE_TONES: Record<Recommendation["action"], Tone> = {
  promote: "good",
  demote: "warn",
  retire: "bad",
  keep: "plain",
};

interface StandingsProps {
  noun: string;
  standings: (Standing | RuleStanding)[];
  empty: VNode;
}

export function Standings({ noun, standings, empty }: StandingsProps): VNode {
  return (
    <Table
      label={`${noun}s`}
      rows={standings}
      empty={empty}
      columns={[
        { label: noun, cell: (standing) => <Identity standing={standing} /> },
        { label: "Fired", kind: "figure", cell: ({ fired }) => number(fired) },
        { label: "Accepted", kind: "figure", cell: ({ acceptance }) => <Share rate={acceptance} /> },
        {
          label: "False positives",
          kind: "figure",
          cell: ({ falsePositives }) => <Share rate={falsePositives} />,
        },
        {
          label: "Fix time",
          kind: "figure",
          cell: ({ medianMsToFix }) => (medianMsToFix === null ? "–" : duration(medianMsToFix)),
        },
        {
          label: "Advice",
          kind: "wide",
          cell: ({ recommendation: { action, reason } }) => (
            <>
              <Badge tone={ADVICE_TONES[action]}>{sentence(action)}</Badge>
              <small>{reason}</small>
            </>
          ),
        },
      ]}
    />
  );
}

function Identity({ standing }: { standing: Standing | RuleStanding }): VNode {
  const { name, outcomes } = standing;
  const seen = OUTCOMES.filter((outcome) => outcomes[outcome] > 0);
  return (
    <>
      <strong>{name}</strong>
      {"mode" in standing && (
        <small>
          {standing.inForce ? standing.mode : "off"} · {standing.class} · budget {percent(standing.budget)}
        </small>
      )}
      <small>{seen.map((outcome) => `${sentence(outcome)}: ${number(outcomes[outcome])}`).join(" · ")}</small>
    </>
  );
}

function Share({ rate }: { rate: Rate | null }): VNode {
  if (!rate) return <span class="muted">No sample</span>;
  return (
    <>
      {percent(rate.share)}
      <small>
        {number(rate.count)} of {number(rate.of)}
      </small>
      <small>
        {percent(rate.low)} to {percent(rate.high)}
      </small>
    </>
  );
}
