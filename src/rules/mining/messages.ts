import type { Severity } from "../../findings/finding.ts";

const SECURITY =
  "secur(e|ity)|vulnerab|injection|xss|csrf|ssrf|cve-[0-9]|unsafe|insecure|sanitiz|sanitis|traversal";
const DAMAGE = "crash|panic|deadlock|leak|corrupt|data loss|hang(s|ing)?\\b|race\\b|overflow|outage|segfault";
const FAULT = [
  "(hot|bug|quick)?fix(e[sd]|ing|up)?\\b|bugs?\\b|repair|correct(s|ed|ly)?\\b|incorrect|wrong|broken",
  "regression|resolve[sd]?\\b|closes? #|prevent|avoid|guard|handle[sd]?\\b|missing|forgot|off.by.one",
  "fail(s|ed|ing|ure)\\b|npe\\b|nan\\b|don.?t\\b|do not\\b|stop\\b|no longer|properly|oops|patch(ed)?\\b",
].join("|");

/** A superset of the fixing commits and reverts, for git's `--grep`, which spares diffing the others. */
export const MESSAGE_FILTER = `${SECURITY}|${DAMAGE}|${FAULT}|🐛|🚑|revert`.replaceAll("\\b", "");

const NAMES_FAULT = new RegExp(`\\b(${SECURITY}|${DAMAGE}|${FAULT})|🐛|🚑`, "i");
const NAMES_SECURITY = new RegExp(`\\b(${SECURITY})`, "i");
const NAMES_DAMAGE = new RegExp(`\\b(${DAMAGE})`, "i");
const BODY_NAMES_FAULT = /\b(fix(e[sd])?|bug|regression|crash(e[sd])?|(closes|resolves) #\d+)\b/i;
const OTHER_WORK = /^(feat|docs?|style|tests?|ci|build|release)(\(.*\))?!?:|^(revert|merge|bump)\b/i;
const COSMETIC =
  /\b(typos?|spelling|whitespace|indentation|prettier|gofmt|rustfmt|reformat\w*|renam(e[sd]?|ing))\b|\bfix(e[sd])?:? (the |code )?(formatting|style)$/i;

export function isFixMessage(subject: string, body: string): boolean {
  if (OTHER_WORK.test(subject) || COSMETIC.test(subject) || revertedCommits(body).length > 0) return false;
  return NAMES_FAULT.test(subject) || BODY_NAMES_FAULT.test(body);
}

export function revertedCommits(body: string): string[] {
  return [...body.matchAll(/\breverts commit ([0-9a-f]{40,64})/gi)].flatMap((match) => match[1] ?? []);
}

/** How bad the fault was, by the words of those who fixed it. It takes a third of them to raise it. */
export function gravityOf(subjects: string[]): { severity: Severity; isSecurity: boolean } {
  const often = (words: RegExp): boolean =>
    subjects.filter((subject) => words.test(subject)).length * 3 >= subjects.length;
  const isSecurity = often(NAMES_SECURITY);
  if (isSecurity || often(NAMES_DAMAGE)) return { severity: "high", isSecurity };
  return { severity: often(/\b(lint\w*|warnings?|deprecat\w+|clean ?up)\b/i) ? "low" : "medium", isSecurity };
}
