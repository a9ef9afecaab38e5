import { createTwoFilesPatch } from "diff";
import { parseDiff } from "../../src/diff/parse-diff.ts";
import { checkRules } from "../../src/rules/check-rules.ts";
import { defineRule } from "../../src/rules/parse-rule.ts";
import type { Rule } from "../../src/rules/rule.ts";
import { memorySnapshot } from "../support/snapshot.ts";

export function aRule(fields: object, folder = ""): Rule {
  const { rule, problems } = defineRule({ id: "house", file: "house.yml", folder, fields });
  if (!rule) throw new Error(problems[0]!.message);
  return rule;
}

/** The diff of one file. Without `before`, the file is new. */
export function diffOf(path: string, after: string, before?: string) {
  const from = before === undefined ? "/dev/null" : `a/${path}`;
  return parseDiff(createTwoFilesPatch(from, `b/${path}`, before ?? "", after, "", "", { context: 3 }));
}

interface Change {
  before?: string;
  /** The repository's other files. Null stands for no repository. */
  others?: Record<string, string | Uint8Array> | null;
}

export function check(rule: Rule, path: string, after: string, { before, others = {} }: Change = {}) {
  const head = others && memorySnapshot({ ...others, [path]: after });
  return checkRules({ files: diffOf(path, after, before), head, rulesFor: () => [rule] });
}

export async function linesFound(...args: Parameters<typeof check>) {
  return (await check(...args)).findings.map(({ line }) => line);
}
