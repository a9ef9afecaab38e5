import { shorten } from "../text/phrases.ts";
import { maskSecretsSync } from "./evidence/secrets.ts";

const MAX_COMMENT_LENGTH = 2_000;
const MAX_REASON_LENGTH = 300;

/** `tribunal-ignore RULE[, RULE] [until YYYY-MM-DD] -- reason`, or the same with `tribunal-ignore-file`. */
export interface IgnoreComment {
  wholeFile: boolean;
  /** Whether no code precedes it. Only then is it about the line below. */
  standsAlone: boolean;
  /** In lower case. */
  ruleIds: string[];
  reason: string;
  /** The end of its last day in UTC, as an ISO time. */
  expiresAt: string | null;
}

const MARKER = /(?<![\w-])tribunal-ignore(-file)?:?\s/i;
const OPENER = /(?:\/\/|\/\*|^\*|#|--|;|%|^'|\(\*|\{-|"""|'''|::|^rem\b|^\.\.|\{\{!)/i;
const ONLY_OPENERS = /^(?:rem|[/*#<!;%'"({:.@[\s-])*$/i;
const CLOSER = /(?:\*\/\}?|--!?>|\*\)|-\}|#\}|-*%>|-*\}\}|#>|"""|''')/;
const EXPIRY_WORD = "(?:until|expires?|expiry)";
const EXPIRY_BEFORE_REASON = new RegExp(
  `[([]?(?:\\b${EXPIRY_WORD}[\\s:=]+(\\S+?)|(?<=\\s)(\\d+[-/.]\\d+[-/.]\\d+))[)\\]]?(?=\\s|$)`,
  "i",
);
const EXPIRY_IN_REASON = new RegExp(`[([]?\\b${EXPIRY_WORD}[\\s:=]+(\\d+[-/.]\\d+[-/.]\\d+)[)\\]]?`, "i");

/** Null where the line has no such comment, or one without a reason or with a date that does not exist. */
export function readIgnoreComment(line: string): IgnoreComment | null {
  // Masked first, because a long reason is cut, perhaps in the middle of a secret.
  return MARKER.test(line) ? parse(maskSecretsSync(line)) : null;
}

function parse(line: string): IgnoreComment | null {
  const marker = MARKER.exec(line);
  if (!marker) return null;
  const before = line.slice(0, marker.index).trim();
  if (before !== "" && !OPENER.test(before)) return null;

  const rest = line.slice(marker.index + marker[0].length).slice(0, MAX_COMMENT_LENGTH);
  const [, head, tail] = /^(.*?)\s(?:--|—|–)(.*)$/s.exec(rest.split(CLOSER, 1)[0] ?? "") ?? [];
  if (head === undefined || tail === undefined) return null;
  const early = EXPIRY_BEFORE_REASON.exec(head);
  const late = early ? null : EXPIRY_IN_REASON.exec(tail);
  const date = early?.[1] ?? early?.[2] ?? late?.[1];
  const expiresAt = date === undefined ? null : endOfDay(date);
  const hasReason = /[\p{L}\p{N}]/u.test(tail.replace(late?.[0] ?? "", ""));
  const ruleIds = head
    .replace(early?.[0] ?? "", " ")
    .toLowerCase()
    .split(/[\s,]+/)
    .filter(Boolean);
  if (!hasReason || ruleIds.length === 0 || (date !== undefined && !expiresAt)) return null;
  return {
    wholeFile: marker[1] !== undefined,
    standsAlone: ONLY_OPENERS.test(before),
    ruleIds,
    reason: shorten(tail.trim(), MAX_REASON_LENGTH),
    expiresAt,
  };
}

function endOfDay(date: string): string | null {
  const time = `${date}T23:59:59.999Z`;
  return new Date(time).toJSON() === time ? time : null;
}
