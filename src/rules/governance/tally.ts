import { type FindingHistory, OUTCOMES, type Outcome, outcomeOf } from "./outcome.ts";
import { type Rate, rateOf } from "./rate.ts";

export interface Tally {
  /** Posted or not. */
  fired: number;
  posted: number;
  /** Of those posted. */
  outcomes: Record<Outcome, number>;
  /** Of those judged or merged untouched. */
  acceptance: Rate | null;
  /** Of those judged. */
  falsePositives: Rate | null;
  medianMsToFix: number | null;
}

export function tally(findings: FindingHistory[]): Tally {
  const posted = findings.filter((finding) => finding.posted);
  const outcomes = Object.fromEntries(OUTCOMES.map((outcome) => [outcome, 0])) as Tally["outcomes"];
  for (const outcome of findings.map(outcomeOf)) if (outcome) outcomes[outcome]++;
  const welcome = outcomes.fixed + outcomes.accepted + outcomes.voted_up;
  // Both take write permission. Anyone can silence a finding in their own pull request, so that is not one.
  const wrong = outcomes.false_positive + outcomes.voted_down;
  const judged = welcome + wrong + outcomes.wontfix + outcomes.silenced;
  return {
    fired: findings.length,
    posted: posted.length,
    outcomes,
    acceptance: rateOf(welcome, judged + outcomes.merged_untouched),
    falsePositives: rateOf(wrong, judged),
    medianMsToFix: median(posted.flatMap(msToFix)),
  };
}

function msToFix({ state, decision, createdAt, fixedAt }: FindingHistory): number[] {
  const wasFixed = state === "fixed" && (decision === null || decision === "accepted");
  return wasFixed && fixedAt !== null ? [fixedAt - createdAt] : [];
}

function median(values: number[]): number | null {
  const sorted = values.toSorted((a, b) => a - b);
  const [lower, upper] = [sorted[(sorted.length - 1) >> 1], sorted[sorted.length >> 1]];
  return lower === undefined || upper === undefined ? null : (lower + upper) / 2;
}
