import type { ReviewTotals } from "../../../store/review-totals.ts";
import { reviewLabel, type TonedLabel, VERDICT_LABELS } from "../labels.ts";
import { cost } from "../values.tsx";

const { approve, request_changes, block, incomplete, skipped } = VERDICT_LABELS;

/** One for each tone, from the bottom of a bar to its top. */
export const OUTCOMES: TonedLabel[] = [
  approve,
  request_changes,
  block,
  { ...incomplete, label: "Incomplete or failed" },
  { ...skipped, label: "No verdict" },
];

export interface Summary {
  reviews: number;
  /** In the order of `OUTCOMES`. */
  outcomes: number[];
  meanMs: number | null;
  /** Of the reviews whose cost is known; null if there are reviews and none of them is. */
  costUsd: number | null;
  unpriced: number;
  fallbacks: number;
}

export function summarise(rows: ReviewTotals[]): Summary {
  const sum = (field: Exclude<keyof ReviewTotals, "state" | "verdict">, of = rows): number =>
    of.reduce((total, row) => total + (row[field] ?? 0), 0);
  const byTone = Map.groupBy(rows, (row) => (row.state === "failed" ? incomplete : reviewLabel(row)).tone);
  const unpriced = sum("reviews") - sum("priced");
  return {
    reviews: sum("reviews"),
    outcomes: OUTCOMES.map(({ tone }) => sum("reviews", byTone.get(tone) ?? [])),
    meanMs: sum("timed") > 0 ? sum("ms") / sum("timed") : null,
    // A skipped review costs a known 0, which must not stand in for the unknown cost of the others.
    costUsd: unpriced > 0 && sum("costUsd") === 0 ? null : sum("costUsd"),
    unpriced,
    fallbacks: sum("fallbacks"),
  };
}

export function costText({ costUsd, unpriced }: Summary): string {
  return costUsd !== null && unpriced > 0 ? `≥ ${cost(costUsd)}` : cost(costUsd);
}
