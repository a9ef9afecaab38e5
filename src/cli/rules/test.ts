import type { ModelTeam } from "../../models/model.ts";
import type { Snapshot } from "../../repository/snapshot.ts";
import { type ExampleReport, runExamples } from "../../rules/examples.ts";
import type { Rule } from "../../rules/rule.ts";
import { terminalText } from "../../text/terminal.ts";
import { commandEnvironment } from "../environment.ts";
import { EXIT } from "../exit-codes.ts";
import { replayHistory } from "./history.ts";
import { runPlainExamples } from "./plain-examples.ts";
import { describeRun, type RuleOutcome, type TestRun } from "./test-report.ts";
import { loadWorkingRules, rulesNamed } from "./working-rules.ts";

export async function testRules(ids: string[], flags: { history?: number; json?: boolean }): Promise<void> {
  const environment = await commandEnvironment();
  const working = await loadWorkingRules(environment);
  const rules = ids.length > 0 ? [...new Set(ids.flatMap((id) => rulesNamed(id, working)))] : working.rules;
  const needsModel = rules.some((rule) => rule.check.kind === "plain" && hasExamples(rule));
  const team = needsModel ? (await import("../../models/team.ts")).createModelTeam(environment) : null;

  const outcomes: RuleOutcome[] = [];
  for (const rule of rules) outcomes.push(await testRule(rule, team, working.repository.workingTree));
  const run: TestRun = {
    rules: outcomes,
    problems: ids.length > 0 ? [] : working.problems.filter(({ level }) => level === "error"),
    history: flags.history ? await replayHistory(rules, flags.history, working) : null,
  };
  console.log(flags.json ? JSON.stringify(run, null, 2) : terminalText(describeRun(run)));
  process.exitCode = exitCodeOf(run);
}

async function testRule(rule: Rule, team: ModelTeam | null, tree: Snapshot): Promise<RuleOutcome> {
  const { id, file, check } = rule;
  const unscored = (status: RuleOutcome["status"], reason: string): RuleOutcome => ({
    id,
    file,
    status,
    reason,
    precision: null,
    recall: null,
    examples: [],
  });
  const scored = ({ passed, ...report }: ExampleReport): RuleOutcome => ({
    id,
    file,
    status: passed ? "passed" : "failed",
    reason: null,
    ...report,
  });

  if (!hasExamples(rule)) return unscored("not_run", "It has no examples.");
  if (check.kind !== "plain") return scored(await runExamples(rule, tree));
  if (!team) return unscored("not_run", "No model is configured. Set TRIBUNAL_MODEL and its provider's key.");
  const report = await runPlainExamples(rule, check.text, team.modelFor("rule-test"));
  return "error" in report ? unscored("incomplete", report.error) : scored(report);
}

function hasExamples({ examples }: Rule): boolean {
  return examples.bad.length + examples.good.length > 0;
}

function exitCodeOf({ rules, problems }: TestRun): number {
  if (rules.some(({ status }) => status === "failed")) return EXIT.failed;
  if (problems.length > 0) return EXIT.usage;
  return rules.some(({ status }) => status === "incomplete") ? EXIT.incomplete : EXIT.ok;
}
