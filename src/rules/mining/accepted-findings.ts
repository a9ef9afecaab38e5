import type { Decision } from "../../decisions/decision.ts";
import { SAME_WORDING, similarity, type Terms, termsOf } from "../../decisions/wording.ts";
import { counted, oneLine, shorten } from "../../text/phrases.ts";
import { defineRule } from "../parse-rule.ts";
import { languageOf } from "../syntax.ts";
import {
  type Candidate,
  commonest,
  countDistinct,
  MAX_EXAMPLES,
  MIN_OCCURRENCES,
  RULES_FOLDER,
  ranked,
  ruleId,
  scoreOf,
} from "./candidate.ts";

/** Stricter than for one finding across pushes, where the file and the code must agree as well. */
const SAME_LESSON = SAME_WORDING * 1.2;
const MAX_DECISIONS = 5000;
const MAX_LISTED_FINDINGS = 20;
const MAX_EXAMPLE_LENGTH = 2000;

interface Lesson {
  /** Of the first decision. Comparing with it alone keeps a chain of near misses from drifting. */
  terms: Terms;
  decisions: Decision[];
}

/**
 * Offers what personas keep finding, and the team keeps accepting, as plain-language rules.
 * Pass dismissals too: a finding dismissed as often as accepted is not offered.
 */
export function candidatesFromDecisions(decisions: readonly Decision[]): Candidate[] {
  const lessons: Lesson[] = [];
  const oldestFirst = decisions
    .filter(({ finding }) => finding.source === "persona" && finding.ruleId === null)
    .sort((a, b) => a.decidedAt.localeCompare(b.decidedAt) || a.id - b.id)
    .slice(-MAX_DECISIONS);
  for (const decision of oldestFirst) {
    const terms = termsOf(`${decision.finding.title}\n${decision.finding.message}`);
    const lesson = lessons.find((other) => similarity(other.terms, terms) >= SAME_LESSON);
    if (lesson) lesson.decisions.push(decision);
    else lessons.push({ terms, decisions: [decision] });
  }
  return ranked(lessons.flatMap((lesson) => candidateFromLesson(lesson.decisions) ?? []));
}

function candidateFromLesson(decisions: Decision[]): Candidate | null {
  const accepted = decisions.filter(({ type }) => type === "accepted");
  const support = {
    occurrences: countDistinct(accepted, pullRequestOf),
    authors: countDistinct(accepted, ({ decidedBy }) => decidedBy.toLowerCase()),
    repositories: countDistinct(accepted, ({ repository }) => repository),
  };
  const first = accepted[0]?.finding;
  if (!first || support.occurrences < MIN_OCCURRENCES || accepted.length * 2 <= decisions.length) return null;

  const findings = accepted.map(({ finding }) => finding);
  const { severity } = commonest(findings, (finding) => finding.severity) ?? first;
  const { category } = commonest(findings, (finding) => finding.category) ?? first;
  const languages = findings.map(({ path }) => languageOf(path));
  const shown = findings.filter(({ side, quote }) => side === "head" && quote.length <= MAX_EXAMPLE_LENGTH);
  const examplesOf = (codes: (string | null)[]): string[] =>
    [...new Set(codes.flatMap((code) => (code?.trim() ? [code] : [])))].slice(0, MAX_EXAMPLES);
  const descriptions = examplesOf(findings.map(({ message }) => `- ${shorten(oneLine(message), 500)}`));
  const id = ruleId([first.title], first.id);
  const fields = {
    title: first.title,
    text: `Flag changes with this fault: ${oneLine(first.title)}\n\nEarlier cases:\n\n${descriptions.join("\n")}`,
    rationale: [
      `The team accepted this finding on ${counted(support.occurrences, "pull request")}:`,
      ...[...new Set(accepted.map(pullRequestOf))].slice(0, MAX_LISTED_FINDINGS).map((name) => `- ${name}`),
    ].join("\n"),
    severity,
    category,
    mode: "observe",
    languages: languages.includes(null) ? [] : [...new Set(languages)].sort(),
    examples: {
      bad: examplesOf(shown.map(({ quote }) => quote)),
      good: examplesOf(shown.map(({ suggestion }) => suggestion)),
    },
  };
  const { rule } = defineRule({ id, file: `${RULES_FOLDER}/${id}.md`, folder: "", fields });
  if (!rule) return null;
  const score = scoreOf(severity, support);
  const urls = accepted.map(({ url }) => url);
  return { rule, pattern: null, support, score, firesToday: null, commits: [], findings: urls };
}

function pullRequestOf({ repository, pullNumber }: Decision): string {
  return `${repository}#${pullNumber}`;
}
