import { stringify } from "yaml";
import type { Rule } from "../rule.ts";

/** A mined rule as the text of its file: Markdown for a plain-language rule, else YAML. */
export function ruleFileText(rule: Rule): string {
  const { title, message, rationale, severity, category, mode, languages, paths, fix, examples, check } =
    rule;
  const fields = {
    title,
    ...(check.kind === "ast" && { message }),
    severity,
    category,
    class: rule.class,
    mode,
    ...(languages.length > 0 && { languages }),
    ...(paths.length > 0 && { paths }),
    ...(check.kind === "ast" && { rule: check.rule, constraints: check.constraints ?? undefined, fix }),
    rationale,
    examples,
  };
  const yaml = stringify(fields, { lineWidth: 0, aliasDuplicateObjects: false });
  return check.kind === "plain" ? `---\n${yaml}---\n\n${check.text}\n` : yaml;
}
