import { counted, oneLine } from "../../text/phrases.ts";
import { type Candidate, MIN_OCCURRENCES } from "./candidate.ts";
import type { Mining } from "./mine.ts";

/** `file` is the rule's own, or for `exists` that of the rule which covers it. */
export interface Offer extends Candidate {
  status: "new" | "written" | "exists";
  file: string;
}

export type MiningReport = Omit<Mining, "candidates"> & { offers: Offer[] };

const MAX_SHOWN_COMMITS = 5;
const MAX_SHOWN_REJECTIONS = 10;

export function reportJson({ fixingCommits, offers, rejected, notices }: MiningReport): string {
  const candidates = offers.map(({ rule, ...offer }) => {
    const { id, title, message, severity, languages, fix, examples } = rule;
    return { id, kind: rule.check.kind, title, message, severity, languages, fix, examples, ...offer };
  });
  return JSON.stringify({ schema: 1, fixingCommits, candidates, rejected, notices }, null, 2);
}

export function reportText({ fixingCommits, offers, rejected }: MiningReport): string {
  const rejections = rejected
    .slice(0, MAX_SHOWN_REJECTIONS)
    .map(({ pattern, fix, commits, reason }) => `  ${pattern} → ${fix} (${commits} commits): ${reason}`);
  if (rejected.length > rejections.length) rejections.push("  The rest are in --json.");
  const advice =
    offers.length === 0
      ? ` A rule needs the same small fix in ${MIN_OCCURRENCES} independent commits.`
      : offers.some(({ status }) => status === "new")
        ? " Add --write to save the new ones in observe mode."
        : "";
  return [
    ...offers.map(describeOffer),
    ...(rejected.length > 0 ? [["Rejected:", ...rejections].join("\n")] : []),
    `${counted(offers.length, "candidate")} from ${counted(fixingCommits, "fixing commit")}.${advice}`,
  ].join("\n\n");
}

function describeOffer(offer: Offer, index: number): string {
  const { rule, pattern, support, score, firesToday, commits, findings, status, file } = offer;
  const evidence = [
    counted(support.occurrences, pattern === null ? "pull request" : "commit"),
    counted(support.authors, "author"),
    counted(support.repositories, "repository", "repositories"),
  ];
  const sources = [
    ...commits.map(({ sha, subject }) => `${sha.slice(0, 8)} ${oneLine(subject)}`),
    ...findings,
  ];
  return [
    `${index + 1}. ${rule.id} (score ${score.total.toFixed(2)}, ${[rule.severity, ...rule.languages].join(", ")})`,
    rule.message,
    ...(pattern === null ? [] : [`- ${pattern}`, `+ ${rule.fix}`]),
    `${evidence.join(", ")}${firesToday === null ? "" : `; would fire in ${counted(firesToday, "place")} today`}`,
    ...sources.slice(0, MAX_SHOWN_COMMITS).map((source) => `  ${source}`),
    ...(status === "new" ? [] : [`${status === "written" ? "Wrote" : "Already covered by"} ${file}`]),
  ].join("\n   ");
}
