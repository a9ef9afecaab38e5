import { conventionName, type SavedConvention } from "../../decisions/convention.ts";
import { type Decision, hasExpired } from "../../decisions/decision.ts";
import { oneLine, shorten } from "../../text/phrases.ts";
import { terminalText } from "../../text/terminal.ts";
import { isoDay } from "../../time.ts";

export function describeDecision(decision: Decision): string {
  const { id, type, path, finding, reason, decidedBy, decidedAt, expiresAt, url } = decision;
  const expiry =
    expiresAt && `${hasExpired(decision, new Date()) ? "expired" : "until"} ${isoDay(expiresAt)}`;
  return entry([
    `${id}  ${[type, expiry].filter(Boolean).join(", ")}  ${path}:${finding.line}  [${finding.category}]`,
    finding.title,
    `${decidedBy} on ${isoDay(decidedAt)}: ${shorten(reason, 200)}`,
    url,
  ]);
}

export function describeConvention({ id, path, text, createdBy, createdAt, url }: SavedConvention): string {
  return entry([
    `${conventionName(id)}  convention  ${path ?? "the whole repository"}`,
    text,
    `${createdBy} on ${isoDay(createdAt)}`,
    url,
  ]);
}

function entry(lines: string[]): string {
  return terminalText(
    lines
      .map((line, index) => (index === 0 ? line.replaceAll("\n", " ") : `    ${oneLine(line)}`))
      .join("\n"),
  );
}
