import type { Finding } from "../findings/finding.ts";
import { authorsOf } from "../github/render/finding-text.ts";
import type { Result } from "../review/result.ts";
import { counted, oneLine, shorten, shortSha } from "../text/phrases.ts";
import { terminalText } from "../text/terminal.ts";
import type { Subject } from "./events.ts";
import type { Mail } from "./mail.ts";

export const MAX_LISTED_FINDINGS = 25;
const MAX_MESSAGE_LENGTH = 1000;

/** Null where the alerting personas found nothing new. It is plain text, so nothing in it can become markup. */
export function composeAlert(subject: Subject, result: Result, alerting: string[]): Mail | null {
  const findings = result.findings.filter(
    (finding) => !finding.carried && concernedPersonas(finding).some((name) => alerting.includes(name)),
  );
  if (findings.length === 0) return null;
  const news = `${counted(findings.length, "new finding")} in ${subject.repository}#${subject.pullNumber}`;
  const title = plainLine(subject.title, 200);
  const unlisted = findings.length - MAX_LISTED_FINDINGS;
  const paragraphs = [
    `Tribunal has ${news}, at ${shortSha(subject.headSha)}.`,
    `Title: ${title}\n${subject.url}`,
    ...findings.slice(0, MAX_LISTED_FINDINGS).map(describe),
    ...(unlisted > 0 ? [`And ${counted(unlisted, "more finding")}.`] : []),
  ];
  return {
    id: subject.reviewId,
    // A mail client would decode "=?…?=" into whatever the title's author encoded there.
    subject: `[Tribunal] ${news}: ${title.replaceAll("=?", "= ?")}`,
    text: `${paragraphs.join("\n\n")}\n`,
  };
}

/** Specialists are told not to repeat what the secret scan found, so a leak counts as the security persona's. */
function concernedPersonas({ source, personas }: Finding): string[] {
  return source === "secret" ? [...personas, "security"] : personas;
}

function describe(finding: Finding): string {
  const { severity, title, path, line, message } = finding;
  return [
    `[${severity}] ${plainLine(title, 200)}`,
    `  ${plainLine(`${path}:${line} (${authorsOf(finding)})`, 500)}`,
    `  ${plainLine(message, MAX_MESSAGE_LENGTH)}`,
  ].join("\n");
}

function plainLine(text: string, limit: number): string {
  return shorten(oneLine(terminalText(text)), limit);
}
