import * as fc from "fast-check";
import { expect, test } from "vitest";
import { type FindingHistory, outcomeOf } from "../../../src/rules/governance/outcome.ts";
import { rateOf } from "../../../src/rules/governance/rate.ts";
import { demotionDue, type KnownRule } from "../../../src/rules/governance/stages.ts";
import { computeStats } from "../../../src/rules/governance/stats.ts";
import type { Suppression } from "../../../src/rules/governance/suppressions.ts";

const NOW = new Date("2030-01-01");
const daysAgo = (days: number) => NOW.getTime() - days * 86_400_000;

const found = (count: number, fields: Partial<FindingHistory> = {}): FindingHistory[] =>
  Array(count).fill({
    ruleId: "no-log",
    personas: [],
    posted: true,
    state: "open",
    decision: null,
    votesUp: 0,
    votesDown: 0,
    pullState: "open",
    createdAt: daysAgo(2),
    fixedAt: null,
    ...fields,
  });
const judged = (wrong: number, right: number) => [
  ...found(wrong, { decision: "false_positive" }),
  ...found(right, { decision: "accepted" }),
];
const aRule = (fields: Partial<KnownRule> = {}): KnownRule => ({
  id: "no-log",
  mode: "enforce",
  class: "reliability",
  builtin: false,
  inForce: true,
  createdAt: daysAgo(10),
  countsSince: 0,
  demotion: null,
  ...fields,
});
const statsOf = (findings: FindingHistory[], rule = aRule(), suppressions: Suppression[] = []) =>
  computeStats({ rules: [rule], findings, suppressions }, NOW);

test.each([
  [{ decision: "false_positive", state: "fixed", votesUp: 3 }, "false_positive"],
  [{ decision: "wontfix", pullState: "merged" }, "wontfix"],
  [{ decision: "accepted", votesDown: 1 }, "accepted"],
  [{ state: "fixed", votesDown: 1 }, "fixed"],
  [{ votesUp: 2, votesDown: 1, pullState: "merged" }, "voted_up"],
  [{ state: "silenced", votesDown: 1 }, "voted_down"],
  [{ state: "silenced", pullState: "merged" }, "silenced"],
  [{ votesUp: 1, votesDown: 1, pullState: "merged" }, "merged_untouched"],
  [{ pullState: "closed" }, "abandoned"],
  [{}, "open"],
  [{ posted: false, state: "fixed" }, null],
] as const)("the outcome of %j is %s", (fields, outcome) => {
  expect(outcomeOf(found(1, fields)[0]!)).toBe(outcome);
});

// The worked examples of Newcombe (1998), "Two-sided confidence intervals for the single proportion".
test.each([
  [81, 263, "0.2553", "0.3662"],
  [15, 148, "0.0624", "0.1605"],
  [0, 20, "0.0000", "0.1611"],
  [1, 29, "0.0061", "0.1718"],
])("the interval of %i in %i runs from %s to %s", (count, of, low, high) => {
  const rate = rateOf(count, of)!;
  expect([rate.low.toFixed(4), rate.high.toFixed(4)]).toEqual([low, high]);
});

test("an interval holds its share and stays between 0 and 1", async () => {
  await fc.assert(
    fc.property(fc.nat(5000), fc.nat(5000), (count, rest) => {
      const rate = rateOf(count, count + rest);
      if (!rate) return count + rest === 0;
      return rate.low >= 0 && rate.low <= rate.share && rate.share <= rate.high && rate.high <= 1;
    }),
  );
});

test.each([
  ["security", 4],
  ["reliability", 3],
  ["library-misuse", 3],
  ["hygiene", 2],
  ["style", 2],
] as const)("a %s rule is demoted at %i false positives in 10, and not before", (kind, wrong) => {
  const rule = aRule({ class: kind });
  expect(demotionDue(rule, judged(wrong, 10 - wrong))?.to).toBe("warn");
  expect(demotionDue(rule, judged(wrong - 1, 11 - wrong))).toBeNull();
});

test.each([
  ["nine findings", {}, judged(9, 0)],
  ["findings from before its last change", { countsSince: daysAgo(1) }, judged(20, 0)],
  ["findings that were never posted", {}, found(20, { posted: false, decision: "false_positive" })],
  ["wontfix", {}, found(20, { decision: "wontfix" })],
  ["silencing, which an outsider can do", {}, found(20, { state: "silenced" })],
  ["anything in observe", { mode: "observe" }, judged(20, 0)],
] as const)("no rule is demoted for %s", (_, rule, findings) => {
  expect(demotionDue(aRule(rule), findings)).toBeNull();
});

test("rates leave out what nobody has judged, and the time to fix is a median", () => {
  const fixedAfter = (ms: number) => found(1, { state: "fixed", createdAt: 0, fixedAt: ms });
  const findings = [
    ...[1000, 3000, 90_000].flatMap(fixedAfter),
    ...found(1, { state: "fixed", fixedAt: NOW.getTime(), decision: "false_positive" }),
    ...found(2, { pullState: "merged" }),
    ...found(4),
    ...found(5, { posted: false }),
  ];
  expect(statsOf(findings).rules[0]).toMatchObject({
    fired: 15,
    posted: 10,
    acceptance: { count: 3, of: 6 },
    falsePositives: { count: 1, of: 4 },
    medianMsToFix: 3000,
  });
});

const TO_OBSERVE = { ruleId: "no-log", from: "warn", to: "observe", reason: "", at: "" } as const;

test.each([
  ["promote", { mode: "warn" }, judged(0, 10)],
  ["keep", { mode: "warn" }, judged(0, 9)],
  ["keep", { mode: "warn" }, judged(4, 26)],
  ["keep", { mode: "warn", countsSince: daysAgo(1) }, judged(0, 10)],
  ["keep", { mode: "enforce" }, judged(0, 10)],
  ["promote", { mode: "observe" }, found(10, { posted: false })],
  ["demote", {}, judged(5, 5)],
  ["retire", {}, found(10, { pullState: "merged" })],
  ["retire", { mode: "observe", demotion: TO_OBSERVE }, found(10, { posted: false })],
  ["retire", { createdAt: daysAgo(400) }, found(1, { createdAt: daysAgo(181) })],
  ["keep", { createdAt: daysAgo(400) }, found(1, { createdAt: daysAgo(179) })],
] as const)("the advice is to %s the rule %j", (action, rule, findings) => {
  expect(statsOf(findings, aRule(rule)).rules[0]?.recommendation.action).toBe(action);
});

test("each persona behind a finding answers for it", () => {
  const findings = judged(6, 4).map((one) => ({ ...one, ruleId: null, personas: ["logic", "dx"] }));
  const { rules, personas } = statsOf(findings);
  expect(rules[0]?.fired).toBe(0);
  expect(personas.map(({ name, fired, recommendation }) => [name, fired, recommendation.action])).toEqual([
    ["dx", 10, "demote"],
    ["logic", 10, "demote"],
  ]);
});

test("suppressions are listed once old or expired", () => {
  const iso = (days: number) => new Date(daysAgo(days)).toISOString();
  const suppressions = [
    { path: "fresh", createdAt: iso(179), expiresAt: iso(-1) },
    { path: "ended", createdAt: iso(5), expiresAt: iso(1) },
    { path: "aged", createdAt: iso(181), expiresAt: null },
  ].map((one) => ({ decisionId: null, ruleId: "no-log", personas: [], reason: "", url: "", ...one }));
  expect(statsOf([], aRule(), suppressions).rules[0]?.staleSuppressions).toMatchObject([
    { path: "aged", status: "old" },
    { path: "ended", status: "expired" },
  ]);
});
