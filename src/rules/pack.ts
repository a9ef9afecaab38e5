import { readdirSync, readFileSync } from "node:fs";
import { describeProblem } from "../text/problem.ts";
import { parseTrustedRuleFile } from "./parse-rule.ts";
import type { Rule } from "./rule.ts";

const FOLDER = new URL("pack/", import.meta.url);

let pack: Rule[] | undefined;

/** The rules that ship with Tribunal. They are read once, and the tests prove their patterns valid. */
export function builtinRules(): Rule[] {
  pack ??= readdirSync(FOLDER).sort().map(readRule);
  return [...pack];
}

function readRule(name: string): Rule {
  const text = readFileSync(new URL(name, FOLDER), "utf8");
  const { rule, problems } = parseTrustedRuleFile({ file: `built-in/${name}`, folder: "", text });
  if (!rule) throw new Error(problems.map(describeProblem).join("\n"));
  return rule;
}
