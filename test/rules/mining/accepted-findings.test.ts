import { expect, it } from "vitest";
import type { Decision } from "../../../src/decisions/decision.ts";
import { candidatesFromDecisions } from "../../../src/rules/mining/accepted-findings.ts";
import { ruleFileText } from "../../../src/rules/mining/rule-file.ts";
import { parseRuleFile } from "../../../src/rules/parse-rule.ts";
import { aFinding } from "../../support/findings.ts";

const TENANT = [
  [
    "Query is not scoped to the tenant",
    "The orders query has no tenant filter, so it leaks other tenants' rows.",
  ],
  ["Missing tenant filter in query", "Without a tenant filter this query returns rows of other tenants."],
  ["Invoice query lacks a tenant filter", "Rows of every tenant leak, because the query is not scoped."],
].map(([title, message], index) =>
  aFinding({ title, message, category: "security", path: `src/${index}.ts`, quote: `db.all(table${index})` }),
);

const decided = (findings = TENANT, fields: Partial<Decision> = {}): Decision[] =>
  findings.map((finding, index) => ({
    id: index,
    repository: "acme/shop",
    type: "accepted",
    finding,
    path: finding.path,
    reason: "",
    decidedBy: "maintainer",
    decidedAt: "2026-01-01T00:00:00.000Z",
    expiresAt: null,
    pullNumber: index + 1,
    url: `https://example.com/acme/shop/pull/${index + 1}`,
    codeChanged: true,
    ...fields,
  }));

it("offers a finding accepted in different words as one Markdown rule in observe mode", () => {
  const [candidate, ...others] = candidatesFromDecisions(decided([...TENANT, aFinding()]));
  expect(others).toEqual([]);
  expect(candidate).toMatchObject({
    support: { occurrences: 3, authors: 1, repositories: 1 },
    firesToday: null,
    rule: { mode: "observe", category: "security", languages: ["typescript"], check: { kind: "plain" } },
  });
  const { rule } = candidate!;
  expect(rule.examples.bad).toEqual(TENANT.map(({ quote }) => quote));
  expect(parseRuleFile({ file: rule.file, folder: "", text: ruleFileText(rule) })).toEqual({
    rule,
    problems: [],
  });
});

it("keeps the id as more decisions arrive", () => {
  const later = decided(TENANT.toReversed(), { decidedAt: "2026-02-01T00:00:00.000Z" });
  const [first, second] = [decided(), [...later, ...decided()]].map(candidatesFromDecisions);
  expect(second?.map(({ rule }) => rule.id)).toEqual([first![0]!.rule.id]);
});

it.each([
  ["on one pull request", decided(TENANT, { pullNumber: 1 })],
  ["dismissed as often", [...decided(), ...decided(TENANT, { type: "false_positive" })]],
  ["raised by a rule", decided(TENANT.map((finding) => ({ ...finding, ruleId: "tenant" })))],
])("offers nothing for findings %s", (_name, decisions) => {
  expect(candidatesFromDecisions(decisions)).toEqual([]);
});
