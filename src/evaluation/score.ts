import type { Match } from "./judge.ts";

export interface Counts {
  findings: number;
  /** Findings that report a golden comment. Repeats of one issue count once. */
  correct: number;
  golden: number;
  /** Golden comments that some finding reports. */
  found: number;
}

/** A share is null where there is nothing to divide by. */
export interface Score extends Counts {
  precision: number | null;
  recall: number | null;
  f1: number | null;
}

export function countMatches(matches: Match[], findings: number, golden: number): Counts {
  const found = new Set(matches.map((match) => match.golden)).size;
  const matched = new Set(matches.map((match) => match.finding)).size;
  return { findings, correct: Math.min(matched, found), golden, found };
}

/** Adds the counts up before dividing, so that each finding and golden comment weighs the same. */
export function scoreOf(counts: Counts[]): Score {
  const total = (field: keyof Counts): number => counts.reduce((sum, one) => sum + one[field], 0);
  const [findings, correct, golden, found] = [
    total("findings"),
    total("correct"),
    total("golden"),
    total("found"),
  ];
  const precision = findings > 0 ? correct / findings : null;
  const recall = golden > 0 ? found / golden : null;
  const f1 = precision && recall ? (2 * precision * recall) / (precision + recall) : 0;
  return { findings, correct, golden, found, precision, recall, f1: findings + golden > 0 ? f1 : null };
}
