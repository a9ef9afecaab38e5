import { counted } from "../../text/phrases.ts";
import { describeRate } from "./rate.ts";
import { BUDGETS, type KnownRule, MIN_JUDGED, whyOverBudget } from "./stages.ts";
import { isOld, OLD_AFTER_DAYS } from "./suppressions.ts";
import type { Tally } from "./tally.ts";

/** A persona reports faults of every class, so it gets the widest budget. */
const PERSONA_BUDGET = BUDGETS.security;
const ACCEPTANCE_TO_PROMOTE = 0.5;
const ACCEPTANCE_TO_RETIRE = 0.3;

export interface Recommendation {
  action: "promote" | "demote" | "retire" | "keep";
  reason: string;
}

/** `recent` holds its findings since the last demotion, undo or edit. */
export function recommendForRule(
  rule: KnownRule,
  recent: Tally,
  { lastFiredAt, now }: { lastFiredAt: number; now: Date },
): Recommendation {
  if (!rule.inForce) return keep("It is deleted or switched off.");
  if (rule.demotion?.to === "observe")
    return { action: "retire", reason: "It was demoted until it posts nothing. Narrow it, or delete it." };
  if (!rule.builtin && isOld(Math.max(lastFiredAt, rule.createdAt, rule.countsSince), now))
    return { action: "retire", reason: `It has not fired in ${OLD_AFTER_DAYS} days.` };
  if (rule.mode === "observe") {
    const fired = `It fired ${counted(recent.fired, "time")} unseen.`;
    return recent.fired < MIN_JUDGED
      ? keep(`${fired} Advice needs ${MIN_JUDGED}.`)
      : {
          action: "promote",
          reason: `${fired} If those look right, set warn, so that the team can judge it.`,
        };
  }
  const budget = BUDGETS[rule.class];
  const objection = objectionTo(recent, budget);
  if (objection) return objection;
  const { acceptance, falsePositives } = recent;
  const isWithinBudget = falsePositives && falsePositives.of >= MIN_JUDGED && falsePositives.share <= budget;
  if (rule.mode === "warn" && isWithinBudget && acceptance && acceptance.low >= ACCEPTANCE_TO_PROMOTE) {
    const reason = `Acceptance is at ${describeRate(acceptance)}, and false positives are within the budget.`;
    return { action: "promote", reason };
  }
  return undecided(recent);
}

export function recommendForPersona(all: Tally): Recommendation {
  return objectionTo(all, PERSONA_BUDGET) ?? undecided(all);
}

function objectionTo(tally: Tally, budget: number): Recommendation | null {
  const { acceptance } = tally;
  if (acceptance && acceptance.of >= MIN_JUDGED && acceptance.high < ACCEPTANCE_TO_RETIRE)
    return { action: "retire", reason: `Acceptance is only at ${describeRate(acceptance)}.` };
  const reason = whyOverBudget(tally, budget);
  return reason ? { action: "demote", reason } : null;
}

function undecided({ falsePositives }: Tally): Recommendation {
  const judged = falsePositives?.of ?? 0;
  return judged < MIN_JUDGED
    ? keep(`It has ${judged} of the ${MIN_JUDGED} judged findings that advice needs.`)
    : keep("Its rates call for no change.");
}

function keep(reason: string): Recommendation {
  return { action: "keep", reason };
}
