import { describe, expect, test } from "vitest";
import { lines, reviewChange } from "../support/review.ts";
import { claim, ORDERS } from "../support/script.ts";

const place = ({ side, line, endLine, placement }: any) => [side, line, endLine, placement];
const answering = (...findings: unknown[]) => ({ logic: () => ({ json: { findings } }) });

describe("grounding", () => {
  const base = { "a.js": lines(40) };
  const head = { "a.js": lines(40).replace("step(5);", "first(a,\n  b);").replace("step(30);\n", "") };

  test("puts each finding where its quote is", async () => {
    const cases = {
      "a wrong line": [{ line: 31, quote: "first(a," }, ["head", 5, 5, "inline"]],
      "a reflowed range": [{ line: 1, quote: "first(a, b);" }, ["head", 5, 6, "inline"]],
      "copied markers": [{ line: 5, quote: "5-|step(5);\n5+|first(a," }, ["head", 5, 5, "inline"]],
      "a deleted line": [{ line: 30, quote: "step(30);" }, ["base", 30, 30, "inline"]],
      "outside the hunks": [{ line: 18, quote: "step(17);" }, ["head", 18, 18, "summary"]],
      "across two hunks": [{ line: 6, endLine: 30, quote: "b);" }, ["head", 6, 30, "summary"]],
      "an elision": [{ line: 3, quote: "step(3);\n...\nstep(6);" }, ["head", 3, 7, "inline"]],
    };
    for (const [name, [fields, expected]] of Object.entries(cases)) {
      const { findings } = await reviewChange({
        base,
        head,
        script: answering(claim({ path: "b/a.js", ...fields })),
      });
      expect(findings.map(place), name).toEqual([expected]);
    }
  });

  test("drops, with the reason, what is not in the code", async () => {
    const script = answering(
      claim({ quote: "invented();" }),
      claim({ quote: undefined }),
      claim({ path: "other.js" }),
    );
    const { verdict, findings, dropped } = await reviewChange({ script });
    expect([verdict, findings]).toEqual(["approve", []]);
    expect(dropped.map(({ reason }) => reason)).toEqual([
      "its quote is not in the code",
      "its quote is not in the code",
      "its file is not part of this change",
    ]);
  });
});

describe("a specialist's answer", () => {
  test("keeps its good findings beside a malformed one, and is normalised", async () => {
    const script = answering(
      "nonsense",
      claim({ line: "2", severity: "HIGH", category: "Bug", confidence: undefined }),
    );
    const { findings, notices } = await reviewChange({ script });
    expect(findings).toMatchObject([{ line: 2, severity: "high", category: "logic", confidence: "medium" }]);
    expect(notices).toEqual(["logic gave 1 finding that could not be read."]);
  });

  test.each([
    ["only malformed findings", { json: { findings: [{ path: "src/orders.js" }] } }],
    ["no findings key", { json: { summary: "Looks fine" } }],
    ["cut off", { text: '{"findings": [', cutOff: true }],
    ["empty", { text: "" }],
    ["refused", { refusal: "No." }],
  ])("that is %s is a failure, never a clean review", async (_name, answer) => {
    const { verdict, specialists } = await reviewChange({ script: { logic: () => answer } });
    expect([verdict, specialists.logic?.outcome]).toEqual(["incomplete", "skipped"]);
  });
});

test.each([
  ["complete", "  return sum(items) / (items.length || 1);", "  return sum(items) / (items.length || 1);"],
  [
    "fenced and unindented",
    "```js\nif (!items.length) {\n  return 0;\n}\n```",
    "  if (!items.length) {\n    return 0;\n  }",
  ],
  ["empty", " \n", null],
  ["unchanged", "return sum(items) / items.length;", null],
  ["cut short", "  return sum(items) / Math.max(", null],
  ["ending in an operator", "  return sum(items) /", null],
  ["a placeholder", "  if (!items.length) return 0;\n  // ... the rest", null],
  ["prose", "Guard against an empty list first.", null],
])("a suggestion that is %s", async (_name, suggestion, expected) => {
  const { findings } = await reviewChange({ script: { logic: [claim({ suggestion })] } });
  expect(findings).toMatchObject([{ suggestion: expected }]);
});

test("a suggestion for a quoted fragment never replaces its whole line", async () => {
  const script = { logic: [claim({ quote: "items.length", suggestion: "(items.length || 1)" })] };
  expect((await reviewChange({ script })).findings).toMatchObject([{ line: 2, suggestion: null }]);
});

test("one issue from two personas is one finding, and another on its line stays apart", async () => {
  const { findings } = await reviewChange({
    script: {
      logic: [claim()],
      testing: [
        claim({
          title: "Empty order gives NaN",
          message: "Division by zero for an empty order puts NaN on the invoice.",
          severity: "medium",
        }),
      ],
      performance: [
        claim({
          title: "Recomputed on every render",
          message: "Each keystroke walks the whole catalogue again.",
          category: "performance",
          severity: "medium",
        }),
      ],
    },
  });
  expect(findings.map(({ severity, personas }) => [severity, personas])).toEqual([
    ["high", ["logic", "testing"]],
    ["medium", ["performance"]],
  ]);
});

test("hundreds of findings are capped, most severe first, and only those shown are verified", async () => {
  const claims = Array.from({ length: 200 }, (_, index) =>
    claim({
      path: "a.js",
      line: index + 1,
      quote: `step(${index + 1});`,
      severity: index === 150 ? "critical" : "medium",
    }),
  );
  const { findings, callsTo } = await reviewChange({
    head: { "a.js": lines(200) },
    script: { logic: claims },
  });
  const { inline = [], overflow = [] } = Object.groupBy(findings, ({ placement }) => placement);
  expect([inline.length, overflow.length, inline[0]?.line]).toEqual([20, 180, 151]);
  expect(callsTo("verifier")).toHaveLength(20);
});

test("a nit goes in the summary and costs no verifier call", async () => {
  const { findings, callsTo } = await reviewChange({ script: { logic: [claim({ severity: "low" })] } });
  expect([findings[0]?.placement, callsTo("verifier")]).toEqual(["summary", []]);
});

test.each([
  ["strictness: chill", "below the strictness setting"],
  ["categories: [security]", "the category logic is switched off"],
])("%s drops a finding with the reason", async (config, reason) => {
  const script = { logic: [claim({ severity: "medium" })] };
  const { findings, dropped } = await reviewChange({ base: { ".tribunal/config.yml": config }, script });
  expect([findings, dropped.map((finding) => finding.reason)]).toEqual([[], [reason]]);
});

test("a change cannot edit the config to hide its own files", async () => {
  const head = { ".tribunal/config.yml": "ignore: [src]", "src/orders.js": ORDERS };
  expect((await reviewChange({ head, script: { logic: [claim()] } })).verdict).toBe("request_changes");
});
