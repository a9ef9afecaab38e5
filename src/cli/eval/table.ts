import type { Report } from "../../evaluation/report.ts";
import type { Score } from "../../evaluation/score.ts";
import type { Usage } from "../../models/model.ts";
import { alignColumns } from "../../text/columns.ts";
import { counted, dollars, oneLine } from "../../text/phrases.ts";
import { terminalText } from "../../text/terminal.ts";

const HEADINGS = ["Correct", "Found", "Precision", "Recall", "F1", "Cost"];

export function formatReport({ models, total, usage, judgeUsage, cases, personas }: Report): string {
  const unscored = cases.filter(({ score }) => score === null);
  const sections = [
    `Model ${models.model}, lead ${models.lead}, judge ${models.judge}`,
    table([["Case", ...HEADINGS], ...cases.map(row), row({ name: "Total", score: total, usage })]),
    personas.length > 0 && table([["Persona", ...HEADINGS], ...personas.map(row)]),
    `Reviews: ${spending(usage)}\nJudge: ${spending(judgeUsage)}`,
    unscored.length > 0 &&
      [
        `Not scored, and left out of the total: ${unscored.length} of ${counted(cases.length, "case")}`,
        ...unscored.flatMap(({ name, problems }) =>
          problems.map((problem) => `  ${oneLine(`${name}: ${problem}`)}`),
        ),
      ].join("\n"),
  ];
  return `${terminalText(sections.filter(Boolean).join("\n\n"))}\n`;
}

function row({ name, score, usage }: { name: string; score: Score | null; usage: Usage }): string[] {
  const figures = score
    ? [
        `${score.correct}/${score.findings}`,
        `${score.found}/${score.golden}`,
        ...[score.precision, score.recall, score.f1].map((share) =>
          share === null ? "-" : `${(share * 100).toFixed(1)}%`,
        ),
      ]
    : ["not scored", "-", "-", "-", "-"];
  return [oneLine(terminalText(name)), ...figures, dollars(usage.costUsd)];
}

function table(rows: string[][]): string {
  return alignColumns(rows, 1).join("\n");
}

function spending(usage: Usage): string {
  const { inputTokens, outputTokens } = usage;
  return `${counted(inputTokens, "input token")}, ${counted(outputTokens, "output token")}, cost ${dollars(usage.costUsd)}`;
}
