import type { Usage } from "../models/model.ts";
import type { Result } from "../review/result.ts";
import { alignColumns } from "../text/columns.ts";
import { dollars, oneLine } from "../text/phrases.ts";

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
  return alignColumns(rows, TEXT_COLUMNS);
}

function figures(ms: number, { inputTokens, cachedTokens, outputTokens, costUsd }: Usage): string[] {
  const tokens = [inputTokens, cachedTokens, outputTokens].map((count) => count.toLocaleString("en-US"));
  return [`${(ms / 1000).toFixed(1)} s`, ...tokens, dollars(costUsd)];
}
