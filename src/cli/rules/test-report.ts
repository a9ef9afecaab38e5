import type { ExampleReport, ExampleResult } from "../../rules/examples.ts";
import { counted, oneLine, shorten, shortSha } from "../../text/phrases.ts";
import type { Problem } from "../../text/problem.ts";
import { problemLine } from "../config/lines.ts";
import type { History } from "./history.ts";

const MAX_CODE_LENGTH = 120;

export interface RuleOutcome extends Omit<ExampleReport, "passed"> {
  id: string;
  file: string;
  /** `incomplete` where the model failed. */
  status: "passed" | "failed" | "not_run" | "incomplete";
  /** Why there is no score. */
  reason: string | null;
}

/** What `rules test --json` prints. */
export interface TestRun {
  rules: RuleOutcome[];
  /** The errors of rules that could not be read. */
  problems: Problem[];
  history: History | null;
}

export function describeRun({ rules, problems, history }: TestRun): string {
  if (rules.length + problems.length === 0) return "There are no rules to test. Add one to .tribunal/rules/.";
  const width = Math.max(0, ...rules.map(({ id }) => id.length));
  const tally = [...Map.groupBy(rules, statusText)].map(([status, group]) => `${group.length} ${status}`);
  if (problems.length > 0) tally.push(counted(problems.length, "error"));
  return [
    ...problems.map(problemLine),
    ...rules.flatMap((rule) => describeOutcome(rule, width)),
    "",
    `${tally.join(", ")}.`,
    ...(history ? ["", ...describeHistory(history)] : []),
  ].join("\n");
}

function describeOutcome(outcome: RuleOutcome, width: number): string[] {
  const { id, reason, precision, recall, examples } = outcome;
  const score = `precision ${percent(precision)}, recall ${percent(recall)}, ${counted(examples.length, "example")}`;
  return [
    `${statusText(outcome).padEnd(10)}  ${id.padEnd(width)}  ${reason ?? score}`,
    ...examples.filter(({ passed }) => !passed).map(describeFailure),
  ];
}

function describeFailure({ kind, number, matched, code }: ExampleResult): string {
  return `  ${kind} example ${number} ${matched ? "matched" : "did not match"}: ${excerpt(code)}`;
}

function describeHistory({ commits, hits, notices }: History): string[] {
  return [
    `${counted(hits.length, "hit")} in ${counted(commits, "commit")}.`,
    ...[...Map.groupBy(hits, ({ sha, subject }) => `${shortSha(sha)} ${oneLine(subject)}`)].flatMap(
      ([commit, group]) => [
        commit,
        ...group.map(({ path, line, ruleId, quote }) => `  ${path}:${line}  ${ruleId}  ${excerpt(quote)}`),
      ],
    ),
    ...notices,
  ];
}

function statusText({ status }: RuleOutcome): string {
  return status.replace("_", " ");
}

function percent(share: number | null): string {
  return share === null ? "n/a" : `${Math.floor(share * 100)}%`;
}

function excerpt(code: string): string {
  return shorten(oneLine(code), MAX_CODE_LENGTH);
}
