import type { RuleClass, RuleMode } from "../rule.ts";
import type { FindingHistory } from "./outcome.ts";
import { type Recommendation, recommendForPersona, recommendForRule } from "./recommend.ts";
import { BUDGETS, type Demotion, type KnownRule, recentTally } from "./stages.ts";
import { type StaleSuppression, type Suppression, staleSuppressions } from "./suppressions.ts";
import { type Tally, tally } from "./tally.ts";

/** The figures of a rule or a persona. */
export interface Standing extends Tally {
  /** The rule's id, or the persona's name. */
  name: string;
  recommendation: Recommendation;
  staleSuppressions: StaleSuppression[];
}

export interface RuleStanding extends Standing {
  /** After any demotion. */
  mode: RuleMode;
  class: RuleClass;
  budget: number;
  inForce: boolean;
  demotion: Demotion | null;
}

/** Each list has the most fired first. */
export interface Stats {
  rules: RuleStanding[];
  personas: Standing[];
}

interface Records {
  rules: KnownRule[];
  findings: FindingHistory[];
  suppressions: Suppression[];
}

/** A rule that is built in or gone is left out where there is nothing to say of it. */
export function computeStats({ rules, findings, suppressions }: Records, now: Date): Stats {
  const stale = staleSuppressions(suppressions, now);
  const byRule = Map.groupBy(findings, ({ ruleId }) => ruleId);
  const ruleStandings = rules.flatMap((rule): RuleStanding[] => {
    const { id, mode, inForce, demotion } = rule;
    const own = byRule.get(id) ?? [];
    const ownStale = stale.filter(({ ruleId }) => ruleId?.toLowerCase() === id.toLowerCase());
    if ((rule.builtin || !inForce) && own.length + ownStale.length === 0 && !demotion) return [];
    const lastFiredAt = own.reduce((last, { createdAt }) => Math.max(last, createdAt), 0);
    const recommendation = recommendForRule(rule, recentTally(rule, own), { lastFiredAt, now });
    const stage = { mode, class: rule.class, budget: BUDGETS[rule.class], inForce, demotion };
    return [{ name: id, ...stage, ...tally(own), recommendation, staleSuppressions: ownStale }];
  });

  const names = new Set([...findings, ...stale].flatMap(({ personas }) => personas));
  const personaStandings = [...names].map((name): Standing => {
    const isOwn = ({ personas }: { personas: string[] }): boolean => personas.includes(name);
    const all = tally(findings.filter(isOwn));
    return { name, ...all, recommendation: recommendForPersona(all), staleSuppressions: stale.filter(isOwn) };
  });
  return { rules: ruleStandings.sort(mostFiredFirst), personas: personaStandings.sort(mostFiredFirst) };
}

function mostFiredFirst(a: Standing, b: Standing): number {
  return b.fired - a.fired || a.name.localeCompare(b.name, "en");
}
