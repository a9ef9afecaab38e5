import type { VNode } from "preact";
import { percent } from "../../../rules/governance/rate.ts";
import { counted } from "../../../text/phrases.ts";
import { duration } from "../../../time.ts";
import { type Column, Table } from "../table.tsx";
import { cost, Figure, number } from "../values.tsx";
import { type Bar, Chart } from "./chart.tsx";
import { costText, OUTCOMES, type Summary } from "./summary.ts";

export type Day = Summary & { label: string };

const meanTime = ({ meanMs }: Summary): string => (meanMs === null ? "–" : duration(meanMs));

function verdictsText({ outcomes }: Summary): string {
  const present = OUTCOMES.flatMap(({ label }, index) =>
    outcomes[index] ? `${label}: ${number(outcomes[index])}.` : [],
  );
  return present.join(" ");
}

export function Headlines({ all }: { all: Summary }): VNode {
  const [, changes = 0, blocked = 0, unfinished = 0] = all.outcomes;
  const costNote =
    all.unpriced > 0
      ? `Not known for ${counted(all.unpriced, "review")}`
      : `${cost((all.costUsd ?? 0) / all.reviews)} a review`;
  return (
    <dl class="figures">
      <Figure label="Reviews" note={`${number(unfinished)} incomplete or failed`}>
        {number(all.reviews)}
      </Figure>
      <Figure label="With blockers" note={`${percent((changes + blocked) / all.reviews)} of reviews`}>
        {number(changes + blocked)}
      </Figure>
      <Figure label="Mean time" note={counted(all.fallbacks, "fallback")}>
        {meanTime(all)}
      </Figure>
      <Figure label="Cost" note={costNote}>
        {costText(all)}
      </Figure>
    </dl>
  );
}

export function Trends({ all, days }: { all: Summary; days: Day[] }): VNode {
  const bars = (values: (day: Day) => number[], text: (day: Day) => string): Bar[] =>
    days.map((day) => ({ label: day.label, values: values(day), text: text(day) }));
  const unpriced = all.unpriced > 0 ? ` The cost of ${counted(all.unpriced, "review")} is unknown.` : "";
  return (
    <div class="charts">
      <Chart
        title="Reviews by verdict"
        summary={`${counted(all.reviews, "review")} in ${days.length} days. ${verdictsText(all)}`}
        series={OUTCOMES}
        bars={bars(({ outcomes }) => outcomes, verdictsText)}
        format={number}
        whole
      />
      <Chart
        title="Mean time"
        summary={
          all.meanMs === null ? "No review has finished." : `A review took ${meanTime(all)} on average.`
        }
        series={[{ label: "Time", tone: "info" }]}
        bars={bars(({ meanMs }) => [meanMs ?? 0], meanTime)}
        format={duration}
      />
      <Chart
        title={all.unpriced > 0 && all.costUsd !== null ? "Cost, where known" : "Cost"}
        summary={all.costUsd === null ? unpriced : `${cost(all.costUsd)} was spent.${unpriced}`}
        series={[{ label: "Cost", tone: "info" }]}
        bars={bars(({ costUsd }) => [costUsd ?? 0], costText)}
        format={cost}
      />
      <Chart
        title="Fallbacks"
        summary={`${all.fallbacks > 0 ? counted(all.fallbacks, "call") : "No call"} went to a fallback model.`}
        series={[{ label: "Fallbacks", tone: "warn" }]}
        bars={bars(
          ({ fallbacks }) => [fallbacks],
          ({ fallbacks }) => number(fallbacks),
        )}
        format={number}
        whole
      />
      <details>
        <summary>These charts as a table</summary>
        <Table
          label="Figures by day"
          rows={days.filter(({ reviews }) => reviews > 0).reverse()}
          columns={COLUMNS}
        />
      </details>
    </div>
  );
}

const COLUMNS: Column<Day>[] = [
  { label: "Day (UTC)", kind: "brief", cell: ({ label }) => label },
  { label: "Verdicts", kind: "wide", cell: verdictsText },
  { label: "Reviews", kind: "figure", cell: ({ reviews }) => number(reviews) },
  { label: "Mean time", kind: "figure", cell: meanTime },
  { label: "Cost", kind: "figure", cell: costText },
  { label: "Fallbacks", kind: "figure", cell: ({ fallbacks }) => number(fallbacks) },
];
