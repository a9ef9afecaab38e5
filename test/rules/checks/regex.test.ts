import { describe, expect, it } from "vitest";
import { MAX_HITS_PER_RULE } from "../../../src/rules/check-rules.ts";
import { MAX_FIXED_LINE_LENGTH, MAX_LINE_LENGTH } from "../../../src/rules/checks/regex.ts";
import { aRule, check, linesFound } from "../support.ts";

describe("a regex rule", () => {
  it("reports added lines only", async () => {
    const rule = aRule({ pattern: "debug\\(", message: "Remove it.", severity: "high" });
    const { findings } = await check(rule, "a.js", "debug(1)\n  debug(3)\n", {
      before: "debug(1)\ndebug(2)\n",
    });
    expect(findings).toMatchObject([
      { line: 2, quote: "  debug(3)", source: "rule", ruleId: "house", severity: "high", blocking: true },
    ]);
  });

  it("reads braces that repeat nothing as text", async () => {
    expect(await linesFound(aRule({ pattern: "style={{|color}}" }), "a", "color}}\n")).toEqual([1]);
  });

  it.each(["warn", "observe"])("does not block in %s mode", async (mode) => {
    expect((await check(aRule({ pattern: "x", mode }), "a", "x\n")).findings).toMatchObject([
      { blocking: false },
    ]);
  });

  it.each([{ paths: ["*.py"] }, { language: "python" }])("is limited by %j", async (scope) => {
    const rule = aRule({ pattern: "print\\(", ...scope });
    expect(await linesFound(rule, "a.py", "print(1)\n")).toEqual([1]);
    expect(await linesFound(rule, "a.js", "print(1)\n")).toEqual([]);
  });

  it.each([
    [{ pattern: "var (\\w+)", fix: "let $1" }, "  var a; var b;", "  let a; let b;"],
    [{ pattern: "(?<n>\\d+)px", fix: "`${n}${unit}` $$ $&" }, "w: 4px;", "w: `4${unit}` $ 4px;"],
    [{ pattern: "HTTP:", flags: "i", fix: "https:" }, "😀 http://a", "😀 https://a"],
    [{ pattern: ".*", fix: "new" }, "old", "new"],
    [{ pattern: "\\.only", fix: "" }, "it.only(x)", "it(x)"],
    [{ pattern: "\\u00e9", fix: "e" }, "café", "cafe"],
    [{ pattern: "same", fix: "same" }, "same", null],
    [{ pattern: "a", fix: "b" }, "a".repeat(MAX_FIXED_LINE_LENGTH + 1), null],
  ])("suggests the whole line for %j", async (fields, line, suggestion) => {
    expect((await check(aRule(fields), "a", `${line}\n`)).findings).toMatchObject([{ suggestion }]);
  });

  it("finishes a pattern that would backtrack for ever, and names a line past the limit", async () => {
    const longest = "a".repeat(MAX_LINE_LENGTH - 1);
    const { findings, notices } = await check(
      aRule({ pattern: "(a+)+$" }),
      "a.txt",
      `${longest}!\n${longest}a\n${longest}aa\n`,
    );
    expect(findings.map(({ line }) => line)).toEqual([2]);
    expect(notices).toEqual(["Regex rules skipped lines of over 10,000 characters in a.txt."]);
  });

  it("caps its hits and says so", async () => {
    const { findings, notices } = await check(
      aRule({ pattern: "x" }),
      "a",
      "x\n".repeat(MAX_HITS_PER_RULE + 1),
    );
    expect(findings).toHaveLength(MAX_HITS_PER_RULE);
    expect(notices).toEqual(["Rule house matched in 101 places. Only the first 100 count."]);
  });
});
