import type { Usage } from "../models/model.ts";
import type { Result } from "../review/result.ts";
import { oneLine } from "../text/phrases.ts";

const HEADINGS = ["Step", "Model", "Outcome", "Time", "Input", "Cached", "Output", "Cost"];
const TEXT_COLUMNS = 3;

/** Time, tokens and cost of each model call, as aligned lines. Empty where no model was called. */
export function usageTable({ steps, usage, ms }: Result): string[] {
  if (steps.length === 0) return [];
  const rows = [
    HEADINGS,
    ...steps.map((step) => [
      oneLine(step.name),
      oneLine(step.model),
      step.outcome === "skipped" ? "failed" : step.outcome,
      ...figures(step.ms, step.usage),
    ]),
    ["Total", "", "", ...figures(ms, usage)],
  ];
  const widths = HEADINGS.map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  const align = (cell: string, column: number): string =>
    column < TEXT_COLUMNS ? cell.padEnd(widths[column] ?? 0) : cell.padStart(widths[column] ?? 0);
  return rows.map((row) => row.map(align).join("  "));
}

function figures(ms: number, { inputTokens, cachedTokens, outputTokens, costUsd }: Usage): string[] {
  const tokens = [inputTokens, cachedTokens, outputTokens].map((count) => count.toLocaleString("en-US"));
  return [`${(ms / 1000).toFixed(1)} s`, ...tokens, costUsd === null ? "unknown" : `$${costUsd.toFixed(4)}`];
}
