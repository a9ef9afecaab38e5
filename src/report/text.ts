import { styleText } from "node:util";
import type { Finding, Severity } from "../findings/finding.ts";
import { authorsOf, marksOf, placeOf } from "../github/render/finding-text.ts";
import { DECISION_NAMES } from "../github/render/left-out-sections.ts";
import { gapsOf } from "../github/render/review-body.ts";
import { coverageLine, verdictLine } from "../github/render/verdict-text.ts";
import type { Result, Verdict } from "../review/result.ts";
import { oneLine, shorten } from "../text/phrases.ts";
import { terminalText } from "../text/terminal.ts";
import { usageTable } from "./usage-table.ts";

type Style = Parameters<typeof styleText>[0];
/** Cleans outside text, and then colours it if colour is on. */
type Paint = (style: Style, text: string) => string;

const WIDTH = 100;
const MAX_CODE_LINES = 12;
const MAX_CODE_WIDTH = 200;

const SEVERITY_STYLES: Record<Severity, Style> = {
  critical: ["bold", "red"],
  high: "red",
  medium: "yellow",
  low: "cyan",
};
const VERDICT_STYLES: Record<Verdict, Style> = {
  approve: ["bold", "green"],
  request_changes: ["bold", "red"],
  block: ["bold", "red"],
  incomplete: ["bold", "yellow"],
  skipped: "bold",
};

/** The verdict comes last, where the eye is when the output stops. */
export function formatText(result: Result, color: boolean): string {
  const paint: Paint = (style, text) =>
    color ? styleText(style, terminalText(text), { validateStream: false }) : terminalText(text);
  const list = (title: string, entries: string[], style: Style = "bold"): string[] =>
    entries.length
      ? [paint(style, title), ...entries.flatMap((entry) => wrap(oneLine(entry), "  - ", "    "))]
      : [];
  const skipped = result.files.filter(({ status }) => status === "skipped");
  const blocks = [
    wrap(result.summary, ""),
    ...result.findings.map((finding) => findingLines(finding, paint)),
    blockLines(result, paint),
    list(
      "Walkthrough",
      result.walkthrough.map(({ path, summary }) => `${path}: ${summary}`),
    ),
    list("Suppressed", result.suppressed.map(describeSuppressed)),
    list("Silenced in the code", result.silenced.map(withReason)),
    list("Dropped", result.dropped.map(withReason)),
    list("Observed only", result.observed.map(mention)),
    list(
      "Skipped files",
      skipped.map(({ path, reason }) => (reason ? `${path}: ${reason}` : path)),
    ),
    usageTable(result).map((row) => paint("dim", row)),
    list("Notices", result.notices),
    list("Gaps in this review", gapsOf(result), ["bold", "yellow"]),
    [paint(VERDICT_STYLES[result.verdict], verdictLine(result)), paint("dim", coverageLine(result))],
  ];
  return blocks
    .map((lines) => lines.join("\n"))
    .filter(Boolean)
    .join("\n\n");
}

function findingLines(finding: Finding, paint: Paint): string[] {
  const { severity, title, message, suggestion } = finding;
  const place = `${placeOf(finding)}${finding.side === "base" ? " (deleted)" : ""}`;
  const byline = [authorsOf(finding), finding.ruleId, ...marksOf(finding)].filter(Boolean).join(" · ");
  const gutter = String(finding.endLine).length;
  const replacement = (suggestion?.split("\n") ?? []).map((line) => paint("green", `  + ${line}`));
  return [
    `${paint(SEVERITY_STYLES[severity], severity.toUpperCase())} ${paint("bold", oneLine(title))}`,
    `  ${paint("underline", oneLine(place))}  ${paint("dim", oneLine(byline))}`,
    ...codeLines(finding.quote, (index) => String(finding.line + index).padStart(gutter), paint),
    ...(oneLine(message) === oneLine(title) ? [] : wrap(message, "  ")),
    ...(suggestion === null
      ? []
      : suggestion
        ? ["  Suggested fix:", ...replacement]
        : ["  Suggested fix: delete these lines."]),
  ];
}

function blockLines({ block }: Result, paint: Paint): string[] {
  if (!block) return [];
  return [
    `${paint(VERDICT_STYLES.block, "BLOCK")} ${paint("underline", oneLine(block.path))}`,
    ...codeLines(block.quote, () => "", paint),
    ...wrap(block.reason, "  "),
  ];
}

function codeLines(code: string, label: (index: number) => string, paint: Paint): string[] {
  const lines = code ? terminalText(code).split("\n") : [];
  const shown = lines
    .slice(0, MAX_CODE_LINES)
    .map((line, index) => `  ${paint("dim", `${label(index)} │`)} ${shorten(line, MAX_CODE_WIDTH)}`);
  return lines.length > shown.length ? [...shown, paint("dim", "  …")] : shown;
}

function mention(finding: Finding): string {
  return `${placeOf(finding)} ${finding.title}`;
}

function withReason(finding: Finding & { reason: string }): string {
  return `${mention(finding)} (${finding.reason})`;
}

function describeSuppressed(finding: Result["suppressed"][number]): string {
  const { type, decidedBy } = finding.decision;
  return `${mention(finding)} (decision ${finding.decisionId}: ${DECISION_NAMES[type]}, by ${decidedBy})`;
}

/** Breaks long lines at spaces. */
function wrap(text: string, firstIndent: string, indent = firstIndent): string[] {
  const piece = new RegExp(`.{1,${WIDTH - indent.length}}(?: +|$)|[^ ]+ *| +`, "gs");
  return terminalText(text)
    .trim()
    .split("\n")
    .flatMap((line) => line.match(piece) ?? [""])
    .map((line, index) => `${index ? indent : firstIndent}${line}`.trimEnd());
}
