import { describe, expect, it, vi } from "vitest";
import { checkRules } from "../../../src/rules/check-rules.ts";
import { MAX_SYNTAX_DEPTH } from "../../../src/rules/checks/ast.ts";
import { MAX_SOURCE_BYTES } from "../../../src/rules/checks/changed-source.ts";
import { memorySnapshot } from "../../support/snapshot.ts";
import { aRule, check, diffOf, linesFound } from "../support.ts";

const astRule = (pattern: string, more: object = {}) =>
  aRule({ language: "typescript", rule: { pattern }, ...more });

describe("an AST rule", () => {
  describe.each([
    ["typescript", "a.ts", "function f(): void {\n  log.debug(1);\n  // log.debug(2)\n}\n"],
    ["typescript", "a.tsx", "const a = (\n  <b>{log.debug(1)}</b>\n);\n"],
    ["javascript", "a.jsx", "const a = (\n  <b>{log.debug(1)}</b>\n);\n"],
    ["python", "a.py", "def f():\n    log.debug(1)\n    'log.debug(2)'\n"],
    ["go", "a.go", "func f() {\n\tlog.debug(1)\n}\n"],
    ["java", "A.java", "class A { void f() {\n  log.debug(1);\n} }\n"],
    ["ruby", "a.rb", "def f\n  log.debug(1)\nend\n"],
    ["rust", "a.rs", "fn f() {\n    log.debug(1);\n}\n"],
  ])("for %s in %s", (language, path, after) => {
    it.each([{}, null])("finds and fixes the call, with repository %j", async (others) => {
      const rule = astRule("log.debug($A)", { language, fix: "log.info($A)" });
      const { findings } = await check(rule, path, after, {
        before: after.replace("debug", "trace"),
        others,
      });
      const quote = after.split("\n")[1]!;
      expect(findings).toMatchObject([
        { line: 2, endLine: 2, quote, suggestion: quote.replace("debug", "info") },
      ]);
    });
  });

  it("finds a Go call in a hunk that shows no function", async () => {
    const after = `func f() {\n${"\tn++\n".repeat(5)}\tfmt.Println(n)\n${"\tn++\n".repeat(5)}}\n`;
    const change = { before: after.replace("\tfmt.Println(n)\n", ""), others: null };
    expect(await linesFound(astRule("fmt.Println($A)", { language: "go" }), "a.go", after, change)).toEqual([
      7,
    ]);
  });

  it("leaves old code alone", async () => {
    expect(
      await linesFound(astRule("eval($A)"), "a.ts", "eval(a);\neval(b);\n", { before: "eval(a);\n" }),
    ).toEqual([2]);
  });

  it("sees context that the hunk does not show", async () => {
    const rule = aRule({
      language: "ts",
      rule: { pattern: "await $A", Inside: { kind: "for_in_statement", stopby: "end" } },
    });
    const after = `for (const a of b) {\n${"  n++;\n".repeat(9)}  await save(a);\n}\nawait done();\n`;
    expect(await linesFound(rule, "a.ts", after, { before: after.replaceAll("await ", "") })).toEqual([11]);
  });

  it("reports a match that outgrows its hunk on the added line, with no suggestion", async () => {
    const rule = aRule({ language: "ts", rule: { pattern: "connect($A)", regex: "insecure" }, fix: "x" });
    const after = `connect({\n${"  a,\n".repeat(9)}  insecure,\n});\n`;
    const { findings } = await check(rule, "a.ts", after, { before: after.replace("  insecure,\n", "") });
    expect(findings).toMatchObject([{ line: 11, endLine: 11, quote: "  insecure,", suggestion: null }]);
  });

  it("does not judge a block that its hunk cuts off", async () => {
    const rule = aRule({ language: "ts", rule: { kind: "statement_block", not: { regex: "return" } } });
    const after = `function f() {\n${"  a();\n".repeat(5)}  return 1;\n}\n`;
    expect(
      await linesFound(rule, "a.ts", after, { before: after.replace("f()", "g()"), others: null }),
    ).toEqual([]);
  });

  it("skips long code that is nested past the limit, and says so", async () => {
    const code = (terms: number) => `eval("${"a".repeat(10_000)}"${" + a".repeat(terms)});\n`;
    expect(await linesFound(astRule("eval($A)"), "a.ts", code(MAX_SYNTAX_DEPTH - 10))).toEqual([1]);
    expect(await check(astRule("eval($A)"), "a.ts", code(MAX_SYNTAX_DEPTH))).toEqual({
      findings: [],
      notices: ["AST rules skipped a.ts: its code is nested over 200 levels deep."],
    });
  });

  it.each([
    ["old($$$ARGS)", "next($$$ARGS)", 'é("😀", old(1, 2), old());', 'é("😀", next(1, 2), next());'],
    ["old($$$ARGS)", "next($$$ARGS)", "x = old(\n  1,\n); // why", "x = next(1,); // why"],
    ["old($A)", "before();\nnext($A)\n", "  old(1);", "  before();\n  next(1);"],
    ["var $A = $B", "let $A = $B", "var a = 1;", "let a = 1;"],
    ["old($A)", "next($A)", "old(old('$&'))", "next(old('$&'))"],
  ])("rewrites %s as %j over whole lines", async (pattern, fix, code, suggestion) => {
    const { findings } = await check(astRule(pattern, { fix }), "a.ts", `// é\n${code}\n`);
    expect(findings).toMatchObject([{ line: 2, quote: code, suggestion }]);
  });

  it("quotes the masked diff, and suggests nothing that would unmask it", async () => {
    const head = memorySnapshot({ "a.ts": 'a();\nold("private-value");\n' });
    const files = diffOf("a.ts", 'a();\nold("****");\n', "a();\n");
    const { findings } = await checkRules({
      files,
      head,
      rulesFor: () => [astRule("old($A)", { fix: "next($A)" })],
    });
    expect(findings).toMatchObject([{ quote: 'old("****");', suggestion: null }]);
  });

  it.each([astRule("old($A)", { fix: "next($A)" }), aRule({ pattern: "old", fix: "next" })])(
    "never suggests committing a mask, like a regex rule ($check.kind)",
    async (rule) => {
      const { findings } = await check(rule, "a.ts", 'old("[masked]");\n');
      expect(findings).toMatchObject([{ line: 1, suggestion: null }]);
    },
  );

  it("reads CRLF files", async () => {
    const { findings } = await check(astRule("old($A)", { fix: "next($A)" }), "a.ts", "a();\r\nold(1);\r\n", {
      before: "a();\r\n",
    });
    expect(findings).toMatchObject([{ line: 2, suggestion: "next(1);" }]);
  });

  it("may be about JSX, use constraints and use utils", async () => {
    const jsx = aRule({
      language: "typescript",
      rule: { matches: "tag" },
      utils: { tag: { kind: "jsx_element" } },
    });
    expect(await linesFound(jsx, "a.tsx", "<b></b>;\n")).toEqual([1]);
    expect(await linesFound(jsx, "a.ts", "a < b;\n")).toEqual([]);
    const literal = astRule("wait($MS)", { constraints: { MS: { kind: "number" } } });
    expect(await linesFound(literal, "a.ts", "wait(ms);\nwait(5);\n")).toEqual([2]);
  });

  it("does not read a file whose change has none of the rule's words", async () => {
    const head = memorySnapshot({ "a.ts": "a();\nb();\n" });
    const read = vi.spyOn(head, "readFile");
    await checkRules({
      files: diffOf("a.ts", "a();\nb();\n", "a();\n"),
      head,
      rulesFor: () => [astRule("eval($A)")],
    });
    expect(read).not.toHaveBeenCalled();
  });

  it("falls back on the hunks of a file over the limit, and says so", async () => {
    const before = `${"a();\n".repeat(5)}// ${"x".repeat(MAX_SOURCE_BYTES)}\n`;
    const { findings, notices } = await check(astRule("eval($A)"), "a.ts", `eval(a);\n${before}`, { before });
    expect(findings).toMatchObject([{ line: 1 }]);
    expect(notices).toEqual([expect.stringContaining("only the changed parts of a.ts")]);
  });
});
