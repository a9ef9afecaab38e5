import { hash } from "node:crypto";
import type { Severity } from "../../findings/finding.ts";
import type { Rule } from "../rule.ts";

export interface MinedCommit {
  repository: string;
  sha: string;
  author: string;
  date: string;
  subject: string;
}

/** How often a fault recurred, and among whom. */
export interface Support {
  /** Independent commits, or pull requests. */
  occurrences: number;
  authors: number;
  repositories: number;
}

/** A rule on offer, from either repeated fixes or repeated accepted findings. */
export interface Candidate {
  rule: Rule;
  /** The faulty code's form, for an AST rule. */
  pattern: string | null;
  support: Support;
  /** The total and its parts, each from 0 to 1. */
  score: { total: number; severity: number; frequency: number; confidence: number };
  /** The places in today's tree where it would fire; null where only a model could tell. */
  firesToday: number | null;
  commits: MinedCommit[];
  /** The addresses of the accepted findings. */
  findings: string[];
}

export const MIN_OCCURRENCES = 3;
export const MAX_EXAMPLES = 3;
export const RULES_FOLDER = ".tribunal/rules";

const SEVERITY_SCORE: Record<Severity, number> = { critical: 1, high: 0.75, medium: 0.5, low: 0.25 };
const OCCURRENCES_FOR_FULL_SCORE = 20;

export function scoreOf(
  level: Severity,
  { occurrences, authors, repositories }: Support,
): Candidate["score"] {
  const severity = SEVERITY_SCORE[level];
  const frequency = Math.min(1, Math.log(occurrences) / Math.log(OCCURRENCES_FOR_FULL_SCORE));
  // Each further author leaves three quarters of the doubt, and each further repository half.
  const confidence = 1 - 0.6 * 0.75 ** (authors - 1) * 0.5 ** (repositories - 1);
  const rounded = (value: number): number => Math.round(value * 1000) / 1000;
  return {
    total: rounded(0.45 * severity + 0.35 * frequency + 0.2 * confidence),
    severity,
    frequency: rounded(frequency),
    confidence: rounded(confidence),
  };
}

export function ranked(candidates: Candidate[]): Candidate[] {
  return candidates.toSorted(
    (a, b) => b.score.total - a.score.total || a.rule.id.localeCompare(b.rule.id, "en"),
  );
}

export function countDistinct<Item>(items: Item[], keyOf: (item: Item) => unknown): number {
  return new Set(items.map(keyOf)).size;
}

/** The first of the items whose key is the most common. */
export function commonest<Item>(items: Item[], keyOf: (item: Item) => unknown): Item | undefined {
  return [...Map.groupBy(items, keyOf).values()].sort((a, b) => b.length - a.length)[0]?.[0];
}

/** Readable, and the same on every run, so that a rule saved once is recognised later. */
export function ruleId(words: string[], identity: string): string {
  const parts = words.flatMap((word) => word.toLowerCase().match(/[a-z\d]+/g) ?? []);
  const name = [...new Set(parts)].slice(0, 4).map((part) => part.slice(0, 20));
  return ["mined", ...name, hash("sha256", identity).slice(0, 4)].join("-");
}
