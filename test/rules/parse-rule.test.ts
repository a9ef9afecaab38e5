import * as fc from "fast-check";
import { describe, expect, it } from "vitest";
import { MAX_FILE_BYTES } from "../../src/config/limits.ts";
import { MAX_RULE_DEPTH } from "../../src/rules/checks/ast-matcher.ts";
import { MAX_PATTERN_SIZE } from "../../src/rules/checks/regex.ts";
import { defineRule, parseRuleFile } from "../../src/rules/parse-rule.ts";
import { ruleAppliesTo } from "../../src/rules/scope.ts";
import { aRule } from "./support.ts";

const parse = (text: string, name = "no-debug.yml") =>
  parseRuleFile({ file: `.tribunal/rules/${name}`, folder: "", text });

const REGEX_RULE = `pattern: 'console\\.log'
message: Use the logger. It adds the request's id.
severity: high
paths: ["src/**"]
examples:
  bad: [console.log(1)]
  good: [log.info(1)]
`;

describe("a rule file", () => {
  it("needs only a pattern, a message, a severity, paths and examples", () => {
    expect(parse(REGEX_RULE)).toMatchObject({
      problems: [],
      rule: {
        id: "no-debug",
        title: "Use the logger",
        severity: "high",
        mode: "enforce",
        paths: ["src/**"],
        examples: { bad: ["console.log(1)"], good: ["log.info(1)"] },
        check: { kind: "regex", pattern: "console\\.log" },
      },
    });
  });

  it("takes a heading without its stray spaces", () => {
    const { rule } = parseRuleFile({ file: "cents.md", folder: "", text: "# Whole cents  \nNo floats." });
    expect(rule).toMatchObject({ title: "Whole cents", message: "Whole cents" });
  });

  it("can be bare Markdown", () => {
    const text = "#\u00a0Money is in cents\n\nNever use floats.";
    expect(parse(text, "money.md")).toMatchObject({
      problems: [],
      rule: { id: "money", title: "Money is in cents", severity: "medium", check: { kind: "plain", text } },
    });
  });

  it("takes another reviewer's words", () => {
    const text = "---\nSeverity: Nitpick\ncategory: Maintainability\ndescription: Why.\n---\nBe brief.";
    expect(parse(text, "brief.MD")).toMatchObject({
      problems: [],
      rule: { severity: "low", category: "dx", rationale: "Why." },
    });
  });

  it.each([
    ["a byte-order mark", `\ufeff${REGEX_RULE}`],
    ["CRLF", REGEX_RULE.replaceAll("\n", "\r\n")],
    ["stray spaces", REGEX_RULE.replaceAll("\n", "  \n").replace("high", '" high "')],
    ["other letter case", REGEX_RULE.replace(/\w+:|high/g, (word) => word.toUpperCase())],
  ])("reads the same with %s", (_, text) => {
    expect(parse(text)).toEqual(parse(REGEX_RULE));
  });

  it("derives class and category from each other", () => {
    expect(aRule({ pattern: "x", class: "Library Misuse", mode: "Observe" })).toMatchObject({
      class: "library-misuse",
      category: "logic",
      mode: "observe",
    });
    expect(aRule({ pattern: "x", category: "security" }).class).toBe("security");
  });

  it("warns of an unknown key with the nearest name, and still works", () => {
    const { rule, problems } = parse("pattern: x\nseverty: low\n");
    expect(rule?.severity).toBe("medium");
    expect(problems).toMatchObject([
      { level: "warning", line: 2, message: expect.stringContaining("`severity`") },
    ]);
  });

  it.each([
    ["message: m\nPattern: 'a(?=b)'", 2, /lookahead/],
    ["pattern: '(?<!a)b'", 1, /lookbehind/],
    ["pattern: '(a)\\1'", 1, /backreferences/],
    ["pattern: '(?<n>a)\\k<n>\\u00e9'", 1, /backreferences/],
    ["pattern: 'eval('", 1, /not a valid regex: missing closing/],
    ['pattern: "\\beval"', 1, /single quotes/],
    ['pattern: "console\\.log"', 1, /single quotes/],
    ["pattern: x\npaths:\n  - *.snap", 3, /Put quotes around/],
    [`pattern: ${"a".repeat(MAX_PATTERN_SIZE + 1)}`, 1, /too large/],
    ["pattern: '.{999}.{999}.{999}'", 1, /too large/],
    ["pattern: (a)\nfix: $2", 2, /no group `\$2`/],
    ["pattern: x\nmode: obsrve", 2, /observe, warn, enforce/],
    ["pattern: x\nseverity: low\nSeverity: high", 3, /repeats/],
    ["pattern: x\nexamples:\n  bad:\n    - a: b", 4, /examples.bad` must be text/],
    ["pattern: x\nlanguage: go\nrule: x", 3, /one kind of check/],
    ["rule: {kind: call}", 1, /needs a `language`/],
    ["language: cobol\nrule: x", 1, /typescript, javascript/],
    ["language: python\nrule: {kind: nope}", 2, /Kind `nope` is invalid/],
    ["language: ts\nrule: {patern: x}", 2, /unknown field `patern`/],
    ["language: ts\nrule: {pattern: 'eval($A'}", 2, /do not pair up/],
    ["language: ts\nrule: {pattern: eval($A)}\nfix: run($B)", 3, /No pattern captures `\$B`/],
    ["language: ts\nrule: &loop {not: *loop}", 2, /nested/],
    [
      `language: ts\nrule: ${"{not: ".repeat(MAX_RULE_DEPTH)}{kind: x}${"}".repeat(MAX_RULE_DEPTH)}`,
      2,
      /nested/,
    ],
    ["language: python\nforbiddenImports: [db]", 1, /TypeScript and JavaScript only/],
    ["message: m", null, /checks nothing/],
    ["- pattern: x", null, /one rule a file/],
    ["pattern: x\n\tmessage: m", 2, /not valid YAML/],
    [`# ${"x".repeat(MAX_FILE_BYTES)}`, null, /over the limit of 128 KB/],
  ])("is refused with line and cause (%#)", (text, line, cause) => {
    const { rule, problems } = parse(text);
    expect(rule).toBeNull();
    expect(problems).toMatchObject([
      { level: "error", file: ".tribunal/rules/no-debug.yml", line, message: expect.stringMatching(cause) },
    ]);
  });

  it.each([
    ["console.log($A)", [/below `rule:`/]],
    ["/console\\.log/", [/slashes/]],
    ["/todo/i", [/slashes/]],
    ["/api/", []],
    ["/users/\\d+/", []],
    ["\\$GLOBALS|[$A-Z]+$", []],
  ])("is warned where the regex %s looks like another notation", (pattern, causes) => {
    const { rule, problems } = parse(`pattern: '${pattern}'`);
    expect(rule).not.toBeNull();
    expect(problems).toMatchObject(
      causes.map((cause) => ({ level: "warning", line: 1, message: expect.stringMatching(cause) })),
    );
  });

  it("counts lines from the top of a Markdown file", () => {
    expect(parse("---\ntitle: T\nseverity: huge\n---\nText", "a.md").problems).toMatchObject([{ line: 3 }]);
  });

  it("is refused when it is an alias bomb", () => {
    const levels = Array.from({ length: 9 }, (_, n) => `a${n + 1}: &a${n + 1} [${Array(9).fill(`*a${n}`)}]`);
    expect(parse(["a0: &a0 [x]", ...levels].join("\n")).problems[0]?.message).toMatch(/aliases/);
  });

  it("gives a rule or an error, whatever its fields hold", async () => {
    const key = fc.constantFrom(
      "pattern",
      "rule",
      "language",
      "fix",
      "paths",
      "examples",
      "constraints",
      "verify",
      "text",
      "forbiddenImports",
    );
    const value = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.string(), fc.constant("go"));
    await fc.assert(
      fc.property(fc.dictionary(key, value, { maxKeys: 3 }), (fields) => {
        const { rule, problems } = defineRule({ id: "x", file: "x.yml", folder: "", fields });
        expect(rule === null).toBe(problems.some(({ level }) => level === "error"));
      }),
    );
  });
});

describe("a rule's scope", () => {
  it.each([
    [{ paths: "*.py" }, "", "api/a.py", true],
    [{ paths: "*.py" }, "", "api/a.js", false],
    [{ language: "python" }, "", "a.js", false],
    [{ language: "ts" }, "", "a.TSX", true],
    [{ paths: ["src/**", "!*.test.ts"] }, "", "src/a.test.ts", false],
    [{ paths: "src/**" }, "api", "api/src/a.ts", true],
    [{ paths: "src/**" }, "api", "src/a.ts", false],
    [{}, "api", "api-docs/a.ts", false],
  ])("%j in folder '%s' covers %s: %s", (fields, folder, path, expected) => {
    expect(ruleAppliesTo(aRule({ pattern: "x", ...fields }, folder), path)).toBe(expected);
  });
});
