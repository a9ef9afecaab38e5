import { demotionDue } from "../../rules/governance/stages.ts";
import { findingsOfPull } from "../../store/findings.ts";
import { demoteRule, listKnownRules } from "../../store/rule-states.ts";
import { findingHistories } from "../../store/rule-stats.ts";
import type { PullContext } from "../pull-context.ts";

/** Of the rules that fired on this pull request, takes those that are clearly over budget down one stage. */
export async function demoteNoisyRules({ db, key }: PullContext): Promise<void> {
  const fired = new Set((await findingsOfPull(db, key)).flatMap(({ ruleId }) => ruleId ?? []));
  if (fired.size === 0) return;
  for (const rule of (await listKnownRules(db, key.repository)).filter(({ id }) => fired.has(id))) {
    const demotion = demotionDue(rule, await findingHistories(db, key.repository, rule.id));
    if (demotion) await demoteRule(db, key.repository, rule, demotion);
  }
}
