import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { runExamples } from "../../src/rules/examples.ts";
import { builtinRules } from "../../src/rules/pack.ts";
import { parseRuleFile } from "../../src/rules/parse-rule.ts";
import { dialectsOf } from "../../src/rules/syntax.ts";
import { linesFound } from "./support.ts";

const read = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");

describe.each(builtinRules())("the built-in rule $id", (rule) => {
  it("is an ordinary, valid rule file, and is documented", () => {
    const text = read(`src/rules/pack/${rule.id}.yml`);
    expect(parseRuleFile({ file: rule.file, folder: "", text })).toEqual({ rule, problems: [] });
    expect(read("docs/rules.md")).toContain(`\`${rule.id}\``);
  });

  it("passes its examples", async () => {
    expect(await runExamples(rule)).toMatchObject({ passed: true, precision: 1, recall: 1 });
    expect(rule.examples.good).not.toEqual([]);
  });

  it.each(rule.languages.flatMap(dialectsOf))("fires in a %s file", async (extension) => {
    expect(
      await linesFound(
        rule,
        `src/orders${rule.id === "focused-test-ruby" ? "_spec" : ""}${extension}`,
        `${rule.examples.bad[0]}\n`,
      ),
    ).toHaveLength(1);
  });
});
