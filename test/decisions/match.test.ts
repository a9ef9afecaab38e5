import * as fc from "fast-check";
import { describe, expect, it } from "vitest";
import { likeness } from "../../src/decisions/match.ts";
import { findDecision, MAX_NEAR_DECISIONS } from "../../src/decisions/suppress.ts";
import { parseDiff } from "../../src/diff/parse-diff.ts";
import { findSecrets } from "../../src/rules/evidence/secrets.ts";
import { aFinding } from "../support/findings.ts";
import { aDecision } from "../support/results.ts";
import { COMPLAINTS } from "./complaints.ts";

const reworded = {
  title: "Division by zero",
  message: "An empty `items` array divides by zero and yields NaN.",
};
const ruleHit = {
  source: "rule",
  ruleId: "no-console",
  title: "No console",
  message: "Use the logger.",
} as const;

describe("likeness", () => {
  it.each(COMPLAINTS)("tells rewordings from other issues on $quote", ({ quote, issues }) => {
    const findings = issues.flatMap((wordings, issue) => wordings.map((wording) => ({ issue, wording })));
    for (const a of findings) {
      for (const b of findings) {
        const { same } = likeness(
          aFinding({ quote, ...a.wording }),
          aFinding({ quote, line: 40, ...b.wording }),
        );
        expect(same, `${a.wording.title} / ${b.wording.title}`).toBe(a.issue === b.issue);
      }
    }
  });

  it.each([
    ["reindented and moved", { line: 90, quote: "\treturn sum(items)/items.length;\r" }],
    ["wrapped", { quote: "return sum(items)\n  / items.length;" }],
    ["quoted more widely", { quote: "function average(items) {\n  return sum(items) / items.length;\n}" }],
    ["filed under another category", { category: "data" as const }],
  ])("knows a reworded finding whose code is %s", (_, change) => {
    expect(likeness(aFinding(), aFinding({ ...reworded, ...change })).same).toBe(true);
  });

  it("follows a small edit, but not to a sibling line", () => {
    const quote = "return sum(prices) / prices.length;";
    expect(likeness(aFinding(), aFinding({ quote })).same).toBe(true);
    expect(
      likeness(aFinding(), aFinding({ line: 9, quote: "return sum(items) / items.length; // mean" })).same,
    ).toBe(true);
    expect(likeness(aFinding(), aFinding({ quote, line: 9 }))).toMatchObject({ same: false, near: true });
  });

  it("is not fooled by another file, or by a line that could stand anywhere", () => {
    expect(likeness(aFinding(), aFinding({ path: "src/other.js" })).near).toBe(false);
    expect(likeness(aFinding({ quote: "}" }), aFinding({ line: 9, quote: "pay(order);\n}" })).same).toBe(
      false,
    );
  });

  it("keeps a rule's hits, and different rules, apart", () => {
    const hit = aFinding({ ...ruleHit, quote: "console.log(a);" });
    expect(likeness(hit, { ...hit, line: 9, endLine: 9 }).same).toBe(true);
    expect(likeness(hit, { ...hit, quote: "console.log(a, b);" }).same).toBe(false);
    expect(likeness(hit, { ...hit, ruleId: "no-debug" }).same).toBe(false);
  });

  it("keeps apart two results of one scanner rule on a line", () => {
    const unused = (name: string) =>
      aFinding({ source: "scanner", ruleId: "unused", message: `${name} is unused` });
    expect(likeness(unused("a"), unused("b")).same).toBe(false);
  });

  it("is reflexive and symmetric", async () => {
    const finding = fc
      .record({ quote: fc.string({ unit: fc.constantFrom("a ", "b", "(", "\n") }), message: fc.lorem() })
      .map(aFinding);
    await fc.assert(
      fc.property(finding, finding, (a, b) => {
        expect(likeness(a, { ...a }).same).toBe(true);
        expect(likeness(a, b).same).toBe(likeness(b, a).same);
      }),
    );
  });
});

describe("findDecision", () => {
  const occasion = { now: new Date("2026-02-01T00:00:00Z"), pullNumber: 2, previousPath: null };
  const fixed = aDecision({ id: 5, type: "accepted", codeChanged: true });

  it("suppresses a dismissed finding in new words, through renames", () => {
    const finding = aFinding({ ...reworded, path: "lib/orders.js", line: 30 });
    expect(findDecision(finding, [aDecision()], occasion).suppressedBy).toBeNull();
    expect(findDecision(finding, [aDecision({ path: "lib/orders.js" })], occasion).suppressedBy?.id).toBe(1);
    expect(
      findDecision(finding, [aDecision()], { ...occasion, previousPath: "src/orders.js" }).suppressedBy?.id,
    ).toBe(1);
  });

  it("forgets a decision when it expires", () => {
    const until = (expiresAt: string) =>
      findDecision(aFinding(), [aDecision({ expiresAt })], occasion).suppressedBy;
    expect(until("2026-02-01T00:00:01.000Z")).not.toBeNull();
    expect(until("2026-02-01T00:00:00.000Z")).toBeNull();
  });

  it.each([
    ["a real fix undone", [fixed], null, 5],
    ["a fix in this pull request", [{ ...fixed, pullNumber: 2 }], 5, null],
    ["a fix that never changed the code", [{ ...fixed, codeChanged: false }], 5, null],
    ["a dismissal whose code changed", [aDecision({ codeChanged: true })], 1, null],
    ["a regression that was then dismissed", [fixed, aDecision({ id: 6 })], 6, null],
    ["a real fix after an empty one", [aDecision({ type: "accepted" }), fixed], null, 5],
  ])("judges %s", (_, decisions, suppressedBy, regressionOf) => {
    const found = findDecision(aFinding(), decisions, occasion);
    expect([found.suppressedBy?.id ?? null, found.regressionOf?.id ?? null]).toEqual([
      suppressedBy,
      regressionOf,
    ]);
  });

  it("follows a dismissed secret when it moves, and does not let it excuse another", async () => {
    const leak = async (ending: string, line: number) => {
      const token = ["ghp", `a1B2c3D4e5F6g7H8i9J0k1L2m3N4o5P6${ending}`].join("_");
      const diff = `--- a/src/orders.js\n+++ b/src/orders.js\n@@ -0,0 +${line} @@\n+use("${token}");\n`;
      return (await findSecrets(parseDiff(diff))).findings[0]!;
    };
    const decisions = [aDecision({ finding: await leak("q7R8", 3) })];
    expect(findDecision(await leak("q7R8", 8), decisions, occasion).suppressedBy?.id).toBe(1);
    expect(findDecision(await leak("s9T0", 3), decisions, occasion).suppressedBy).toBeNull();
  });

  it("finds an old decision among many on the file, and offers a few near ones", () => {
    const others = Array.from({ length: 500 }, (_, index) =>
      aDecision({ id: index + 2, finding: aFinding({ line: 50, quote: `mean${index}(rows);` }) }),
    );
    const found = findDecision(aFinding(), [aDecision(), ...others], occasion);
    expect(found.suppressedBy?.id).toBe(1);
    expect(found.near).toHaveLength(MAX_NEAR_DECISIONS);
  });
});
