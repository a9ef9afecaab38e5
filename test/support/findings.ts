import { createFinding, type FindingDraft } from "../../src/findings/finding.ts";

export const aFinding = (draft: Partial<FindingDraft> = {}) =>
  createFinding({
    path: "src/orders.js",
    line: 2,
    quote: "  return sum(items) / items.length;",
    severity: "high",
    category: "logic",
    title: "Average of an empty order is NaN",
    message: "With no items, `items.length` is 0 and `average` returns NaN to the invoice.",
    source: "persona",
    personas: ["logic"],
    blocking: true,
    ...draft,
  });
