import type { Finding } from "../../findings/finding.ts";
import { link, sanitizeLine, sanitizeMarkdown } from "../../text/markdown.ts";
import { codeBlock, codeSpan } from "../../text/markdown-code.ts";
import { oneLine, paragraphs, shorten } from "../../text/phrases.ts";

/** A longer suggestion is left out, because part of one is worse than none. */
export const MAX_SUGGESTION_LENGTH = 12_000;
const MAX_QUOTE_LENGTH = 1_500;
const MAX_PATH_LENGTH = 500;

/** Where permalinks point. */
export interface Commits {
  /** The repository's page, such as `https://github.com/acme/shop`. */
  repositoryUrl: string | null;
  headSha: string | null;
  /** The merge base. Without it, findings on deleted lines have no link. */
  baseSha?: string | null;
}

export interface IssueLink {
  number: number;
  /** True where the issue was there before this review. */
  existing: boolean;
}

const BADGES = {
  rule: "Rule",
  secret: "Secret scan",
  scanner: "Scanner",
  dependency: "Dependency check",
} as const;

export function pathSpan(path: string): string {
  return codeSpan(shorten(path, MAX_PATH_LENGTH));
}

/** `src/orders.js:2-4` */
export function placeOf({ path, line, endLine }: Finding): string {
  return `${path}:${line}${endLine > line ? `-${endLine}` : ""}`;
}

export function linkedPlace(finding: Finding, commits: Commits): string {
  const place = link(pathSpan(placeOf(finding)), permalink(finding, commits));
  return finding.side === "base" ? `${place} (deleted)` : place;
}

function permalink(finding: Finding, { repositoryUrl, headSha, baseSha }: Commits): string | null {
  const { path, line, endLine, side } = finding;
  const sha = side === "head" ? headSha : baseSha;
  if (!repositoryUrl || !sha || path.length > MAX_PATH_LENGTH) return null;
  const file = path.toWellFormed().split("/").map(encodeURIComponent).join("/");
  // GitHub shows these rendered, without line numbers, unless asked for the source.
  const query = /\.(?:md|mdx|markdown|rst|adoc|csv|tsv|ipynb|svg)$/i.test(path) ? "?plain=1" : "";
  return `${repositoryUrl}/blob/${sha}/${file}${query}#L${line}${endLine > line ? `-L${endLine}` : ""}`;
}

function severityOf({ severity }: Finding): string {
  return severity.charAt(0).toUpperCase() + severity.slice(1);
}

/** Who says so: the personas that agreed, or the check that is evidence. Plain text. */
export function authorsOf({ source, tool, personas }: Finding): string {
  const badge = source === "persona" ? [] : [`${BADGES[source]}${tool ? ` (${tool})` : ""}`];
  return [...badge, ...personas].join(", ");
}

/** What qualifies a finding. Plain text. */
export function marksOf(finding: Finding): string[] {
  return [
    !finding.blocking && "observation",
    finding.regressionOf !== null && `regression: undoes the fix in decision ${finding.regressionOf}`,
    finding.verification === "unverified" && "unverified",
  ].filter((mark) => mark !== false);
}

/** `High · logic, security · rule · marks` */
export function byline(finding: Finding, issue?: IssueLink): string {
  return [
    severityOf(finding),
    sanitizeLine(authorsOf(finding)),
    finding.ruleId && pathSpan(finding.ruleId),
    ...marksOf(finding),
    issue && trackedIn(issue),
  ]
    .filter(Boolean)
    .join(" · ");
}

function trackedIn({ number, existing }: IssueLink): string {
  return `${existing ? "already " : ""}tracked in #${number}`;
}

export function headline(finding: Finding): string {
  return `**${sanitizeLine(finding.title) || "Finding"}**`;
}

/** Empty where the message only repeats the title, as a rule's often does. */
export function explanation({ title, message }: Finding): string {
  return oneLine(message) === oneLine(title) ? "" : sanitizeMarkdown(message);
}

export function quoteBlock(quote: string): string {
  return quote.trim() && codeBlock(shorten(quote, MAX_QUOTE_LENGTH));
}

/** The suggestion for reading, where GitHub cannot apply it. */
export function suggestionBlock({ suggestion }: Finding): string {
  if (suggestion === null || suggestion.length > MAX_SUGGESTION_LENGTH) return "";
  return suggestion === ""
    ? "Suggested fix: delete these lines."
    : paragraphs("Suggested fix:", codeBlock(suggestion));
}

export function findingInBrief(finding: Finding, commits: Commits, issue?: IssueLink): string {
  const parts = [sanitizeLine(finding.title), linkedPlace(finding, commits), ...marksOf(finding)];
  return `**${severityOf(finding)}** ${[...parts, issue && trackedIn(issue)].filter(Boolean).join(" · ")}`;
}

/** For a reader who does not have the code beside it. */
export function findingInFull(finding: Finding, commits: Commits, issue?: IssueLink): string {
  return paragraphs(
    `${headline(finding)}\n${linkedPlace(finding, commits)} · ${byline(finding, issue)}`,
    quoteBlock(finding.quote),
    explanation(finding),
    suggestionBlock(finding),
  );
}
