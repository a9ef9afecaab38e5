import { stripVTControlCharacters } from "node:util";
import { expect, it } from "vitest";
import { FORMATS, formatResult } from "../../src/report/format.ts";
import { aReportedFinding, aResult, aStep } from "../support/results.ts";

const plain = { color: false };

it("shows a finding with its code, each step's cost, and the verdict last", () => {
  const usage = { ...aStep().usage, costUsd: null };
  const result = aResult({
    steps: [aStep(), aStep({ name: "lead", usage })],
    usage,
    gaps: ["One file went unread."],
  });
  const text = formatResult(result, "text", plain);
  expect(text).toContain(
    "HIGH Average of an empty order is NaN\n  src/orders.js:2  logic\n  2 │   return sum",
  );
  expect(text).toMatch(
    /specialist\/logic .* 12,000 +8,000 +300 +\$0\.0123\nlead .* unknown\nTotal .* unknown/,
  );
  expect(text).toMatch(
    /One file went unread.\n\nChanges requested: 1 blocker\nReviewed 1 file at aaaaaaa\n$/,
  );
  const colored = formatResult(result, "text", { color: true });
  expect(colored).not.toBe(text);
  expect(stripVTControlCharacters(colored)).toBe(text);
});

it.each(FORMATS)("prints no control characters as %s", (format) => {
  const text = "a\u001b[2J\u009b1m\u202eb";
  const finding = aReportedFinding({
    path: text,
    title: text,
    message: `${text}.`,
    quote: text,
    suggestion: text,
  });
  const result = aResult({
    summary: text,
    findings: [finding],
    gaps: [text],
    steps: [aStep({ model: text })],
  });
  expect(formatResult(result, format, plain)).not.toMatch(/[^\P{Cc}\n]|\u202e/u);
});

it("loses nothing as JSON", () => {
  const result = aResult({ summary: "a\u202eb" });
  expect(JSON.parse(formatResult(result, "json", plain))).toEqual(result);
});

it("tells every finding in full as Markdown", () => {
  const findings = (["inline", "summary", "overflow"] as const).map((placement) =>
    aReportedFinding({ placement, carried: true, message: `Told although ${placement}.` }),
  );
  expect(formatResult(aResult({ findings }), "markdown", plain).match(/Told although/g)).toHaveLength(3);
});

it("writes SARIF with rules, places, fixes and failures", () => {
  const findings = [
    aReportedFinding({ path: "src/a b.js", endLine: 3, suggestion: "return 0;" }),
    aReportedFinding({ side: "base", ruleId: "keep-checks", severity: "low", suggestion: "x" }),
  ];
  const log = JSON.parse(formatResult(aResult({ findings, gaps: ["Unread."] }), "sarif", plain));
  const [{ tool, results, invocations }] = log.runs;
  expect(log.version).toBe("2.1.0");
  expect(results.map(({ ruleIndex }: any) => tool.driver.rules[ruleIndex].id)).toEqual([
    "tribunal/logic",
    "keep-checks",
  ]);
  expect(results[0].locations[0].physicalLocation).toEqual({
    artifactLocation: { uri: "src/a%20b.js" },
    region: { startLine: 2, endLine: 3 },
  });
  expect(results[0].fixes[0].artifactChanges[0].replacements[0].insertedContent.text).toBe("return 0;");
  expect(results[1]).toMatchObject({ level: "note", message: { text: expect.stringContaining("deleted") } });
  expect(results[1].fixes).toBeUndefined();
  expect(invocations[0].executionSuccessful).toBe(false);
});

it("gives the lead's block one SARIF result, on its line, with its reason", () => {
  const finding = aReportedFinding({ personas: ["logic", "lead"] });
  const block = { reason: "It bills by guesswork.", path: finding.path, quote: finding.quote };
  const log = JSON.parse(formatResult(aResult({ findings: [finding], block }), "sarif", plain));
  expect(log.runs[0].results).toMatchObject([
    {
      message: { text: expect.stringContaining(block.reason) },
      locations: [{ physicalLocation: { region: { startLine: finding.line } } }],
    },
  ]);
});
