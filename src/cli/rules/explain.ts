import { stringify } from "yaml";
import { isAtLeast } from "../../findings/finding.ts";
import type { Rule, RuleCheck } from "../../rules/rule.ts";
import { terminalText } from "../../text/terminal.ts";
import { commandEnvironment } from "../environment.ts";
import { isAmong, loadWorkingRules, rulesNamed } from "./working-rules.ts";

const LABEL_WIDTH = 13;

const KINDS: Record<RuleCheck["kind"], string> = {
  plain: "plain language, read by the personas",
  regex: "regex, on added lines",
  ast: "AST, on changed lines",
  boundary: "import boundary",
};

export async function explainRule(id: string): Promise<void> {
  const working = await loadWorkingRules(await commandEnvironment());
  const explanations = rulesNamed(id, working).map((rule) =>
    explain(rule, isAmong(rule, working.config.rules)),
  );
  console.log(terminalText(explanations.join("\n\n")));
}

function explain(rule: Rule, isOn: boolean): string {
  const rows: [string, string | null][] = [
    ["File", rule.file],
    ["Kind", KINDS[rule.check.kind]],
    ["Mode", `${rule.mode}: ${isOn ? effectOf(rule) : "but the configuration switches it off"}`],
    ["Severity", rule.severity],
    ["Category", rule.category],
    ["Class", rule.class],
    ["Folder", rule.folder || null],
    ["Paths", rule.paths.join(", ") || "all"],
    ["Languages", rule.languages.join(", ") || "all"],
    ["Verifier", rule.verify ? "confirms each hit" : null],
    ["Owner", rule.owner],
    ["Message", rule.message === rule.title ? null : rule.message],
    ["Rationale", rule.rationale],
    checkRow(rule.check),
    ["Fix", rule.fix === "" ? "(removes the match)" : rule.fix],
    ...rule.examples.bad.map((code): [string, string] => ["Bad example", code]),
    ...rule.examples.good.map((code): [string, string] => ["Good example", code]),
  ];
  const lines = rows.flatMap(([label, text]) =>
    text === null
      ? []
      : `${label.padEnd(LABEL_WIDTH)} ${text.trimEnd().replaceAll("\n", `\n${" ".repeat(LABEL_WIDTH + 1)}`)}`,
  );
  return [`${rule.id}: ${rule.title}`, "", ...lines].join("\n");
}

function effectOf({ mode, severity }: Rule): string {
  if (mode === "observe") return "recorded, never posted";
  if (mode === "warn") return "posted, never blocks";
  return isAtLeast(severity, "high")
    ? "posted, and blocks"
    : "posted, but only high and critical findings block";
}

function checkRow(check: RuleCheck): [string, string] {
  if (check.kind === "plain") return ["Text", check.text];
  if (check.kind === "regex")
    return ["Pattern", `${check.pattern}${check.flags && `  (flags: ${check.flags})`}`];
  if (check.kind === "boundary") return ["Forbids", check.forbidden.join(", ")];
  const { rule, constraints, utils } = check;
  return [
    "Matches",
    stringify(constraints || utils ? { rule, constraints: constraints ?? undefined, utils } : rule, {
      lineWidth: 0,
    }),
  ];
}
