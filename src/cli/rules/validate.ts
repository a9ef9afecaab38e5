import type { Rule } from "../../rules/rule.ts";
import { ruleAppliesTo } from "../../rules/scope.ts";
import { counted } from "../../text/phrases.ts";
import type { Problem } from "../../text/problem.ts";
import { terminalText } from "../../text/terminal.ts";
import { problemLine } from "../config/lines.ts";
import { commandEnvironment } from "../environment.ts";
import { EXIT } from "../exit-codes.ts";
import { loadWorkingRules } from "./working-rules.ts";

export async function validateRules(): Promise<void> {
  const { repository, rules, problems } = await loadWorkingRules(await commandEnvironment());
  const paths = await repository.workingTree.listFiles();
  const all = [...problems, ...rules.flatMap((rule) => adviceOn(rule, paths))];
  const errors = all.filter(({ level }) => level === "error").length;
  const summary = `${counted(rules.length, "valid rule")}, ${counted(errors, "error")}, ${counted(all.length - errors, "warning")}.`;
  const lines = all.toSorted((a, b) => a.file.localeCompare(b.file, "en")).map(problemLine);
  console.log(terminalText([...lines, summary].join("\n")));
  if (errors > 0) process.exitCode = EXIT.usage;
}

/** What a good rule has and a working one may lack. It is kept off pull requests. */
function adviceOn(rule: Rule, paths: string[]): Problem[] {
  const isScoped = rule.paths.length > 0 || rule.languages.length > 0 || rule.folder !== "";
  const advice = [
    !isScoped && "applies to every file. Narrow it with `paths` or `languages`.",
    isScoped &&
      !paths.some((path) => ruleAppliesTo(rule, path)) &&
      "applies to no file here. Check its `paths` and `languages`.",
    rule.check.kind !== "plain" &&
      rule.message === rule.id &&
      "has no `message`. Say what the author should do.",
    rule.rationale === null && "has no `rationale`. Say why it matters.",
    rule.examples.bad.length === 0 && "has no `examples.bad`. Add code that must match.",
    rule.examples.good.length === 0 && "has no `examples.good`. Add code that must not match.",
  ];
  return advice.flatMap((text) =>
    text ? [{ level: "warning", file: rule.file, line: null, message: `Rule ${rule.id} ${text}` }] : [],
  );
}
