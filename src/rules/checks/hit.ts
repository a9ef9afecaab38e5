import type { FileDiff } from "../../diff/file-diff.ts";
import type { Rule } from "../rule.ts";

/** A place where a rule matched, in the head file's line numbers. */
export interface Hit {
  line: number;
  endLine: number;
  /** Replaces the whole of those lines. */
  suggestion: string | null;
  /** A sentence about this place, which follows the rule's message. */
  detail?: string;
}

export type RuleHit = Hit & { rule: Rule };

/** Runs those of the rules that are of its kind. It lasts for one review, and keeps what it compiled. */
export type Checker = (file: FileDiff, rules: Rule[]) => Promise<RuleHit[]>;
