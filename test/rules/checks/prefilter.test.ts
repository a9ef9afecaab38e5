import * as fc from "fast-check";
import { RE2JS } from "re2js";
import { describe, expect, it, vi } from "vitest";
import { checkRules } from "../../../src/rules/check-rules.ts";
import { builtinRules } from "../../../src/rules/pack.ts";
import { parseSource } from "../../../src/rules/syntax.ts";
import { memorySnapshot } from "../../support/snapshot.ts";
import { aRule, diffOf, linesFound } from "../support.ts";

const ATOMS =
  String.raw`ab ba AB a . [ab] [)|] \b \( \. # \s \s+ \s* \x61 (?i) ab? abb* aba{0} ab+ a+?`.split(" ");
const TEXT = fc.string({
  unit: fc.constantFrom("ab", "ab", "a", "b", "B", "(", "|", ".", "#", "{", " ", "\t"),
  maxLength: 6,
});
const lines = fc.array(TEXT, { minLength: 30, maxLength: 30 });

function regexes(...moreAtoms: string[]) {
  return fc.letrec<{ regex: string }>((tie) => ({
    regex: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(...ATOMS, " ", ...moreAtoms),
      fc.tuple(tie("regex"), fc.constantFrom("", "", "|"), tie("regex")).map((parts) => parts.join("")),
      fc
        .tuple(
          fc.constantFrom("(", "(?:", "(?i:"),
          tie("regex"),
          fc.constantFrom(")", ")?", ")*", "){0,2}", ")+"),
        )
        .map((parts) => parts.join("")),
    ),
  })).regex;
}

describe("passing over code that lacks a rule's words", () => {
  it("loses no match of a regex rule", async () => {
    await fc.assert(
      fc.asyncProperty(regexes("\\Qa|\\E", "{a", "b}", "ab(?i)*"), lines, async (pattern, texts) => {
        const regex = RE2JS.compile(pattern);
        const expected = texts.flatMap((text, index) => (regex.test(text) ? [index + 1] : []));
        expect(await linesFound(aRule({ pattern }), "a", `${texts.join("\n")}\n`)).toEqual(expected);
      }),
    );
  });

  it("loses no match of an AST rule", async () => {
    const regex = regexes("\\<", "\\>", "\\b{start}", "ab+*").map((source) => ({ regex: source }));
    const matcher = fc.oneof(regex, fc.record({ any: fc.tuple(regex, regex) }), fc.record({ has: regex }));
    await fc.assert(
      fc.asyncProperty(matcher, lines, async (condition, texts) => {
        const rule = { kind: "string", ...condition };
        const codes = texts.map((text) => `"${text}";\n`);
        const files = codes.flatMap((code, index) => diffOf(`${index}.js`, code));
        const expected = codes.flatMap((code, index) =>
          parseSource("a.js", code)?.root().find({ rule }) ? [`${index}.js`] : [],
        );
        const rules = [aRule({ language: "js", rule })];
        const { findings } = await checkRules({ files, head: null, rulesFor: () => rules });
        expect(findings.map(({ path }) => path)).toEqual(expected);
      }),
      { numRuns: 50 },
    );
  });

  it.each([
    ["a.ts", "db.query(`SELECT\n*\nFROM users WHERE id = ${id}`);"],
    ["a.ts", "db.query(`Delete\u00a0from users WHERE id = ${id}`);"],
    ["a.ts", "db.query(`\u017felect\t* from users WHERE id = ${id}`);"],
  ])("still finds the SQL in %s: %j", async (path, code) => {
    const files = diffOf(path, `${code}\n`);
    const { findings } = await checkRules({ files, head: null, rulesFor: builtinRules });
    expect(findings).toMatchObject([{ ruleId: "sql-from-strings" }]);
  });

  it.each([
    ["a.ts", "updateOrder(selectedItem, deletedAt);"],
    ["a.rb", "total = price * 2"],
    ["a.java", "repository.update(order);"],
  ])("leaves %s unread for %j", async (path, code) => {
    const head = memorySnapshot({ [path]: `a\n${code}\n` });
    const read = vi.spyOn(head, "readFile");
    await checkRules({ files: diffOf(path, `a\n${code}\n`, "a\n"), head, rulesFor: builtinRules });
    expect(read).not.toHaveBeenCalled();
  });
});
