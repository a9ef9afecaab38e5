import { RULE_MODES, type RuleClass, type RuleMode } from "../rule.ts";
import type { FindingHistory } from "./outcome.ts";
import { describeRate, percent } from "./rate.ts";
import { type Tally, tally } from "./tally.ts";

/** The share of false positives that each class may have. */
export const BUDGETS: Record<RuleClass, number> = {
  security: 0.15,
  reliability: 0.1,
  "library-misuse": 0.08,
  hygiene: 0.05,
  style: 0.02,
};

/** No rule is demoted, and no rate leads to advice, on fewer findings. */
export const MIN_JUDGED = 10;

export interface Demotion {
  ruleId: string;
  /** The mode in the rule's file. */
  from: RuleMode;
  to: RuleMode;
  reason: string;
  /** An ISO time. */
  at: string;
}

/** A rule as a review last read it. */
export interface KnownRule {
  id: string;
  /** After any demotion. */
  mode: RuleMode;
  class: RuleClass;
  builtin: boolean;
  /** False once it is deleted or switched off. */
  inForce: boolean;
  createdAt: number;
  /** The time of its last demotion, undo or edit. */
  countsSince: number;
  demotion: Demotion | null;
}

/** Of a rule's findings, those that speak for it as it is today. */
export function recentTally({ countsSince }: KnownRule, findings: FindingHistory[]): Tally {
  return tally(findings.filter(({ createdAt }) => createdAt >= countsSince));
}

/** Says why, where even the interval's lower end is over the budget. */
export function whyOverBudget({ falsePositives }: Tally, budget: number): string | null {
  if (!falsePositives || falsePositives.of < MIN_JUDGED || falsePositives.low <= budget) return null;
  return `False positives are at ${describeRate(falsePositives)}, over the budget of ${percent(budget)}.`;
}

/** The demotion that a rule's findings call for, if any. */
export function demotionDue(
  rule: KnownRule,
  findings: FindingHistory[],
): Pick<Demotion, "to" | "reason"> | null {
  const to = RULE_MODES[RULE_MODES.indexOf(rule.mode) - 1];
  const reason = whyOverBudget(recentTally(rule, findings), BUDGETS[rule.class]);
  return rule.inForce && to && reason ? { to, reason } : null;
}
