import { rules } from "@secretlint/secretlint-rule-preset-recommend";
import { isWordLike, type Secret } from "./secret.ts";

const RULE_PREFIX = "@secretlint/secretlint-rule-";

// filter-comments would let a comment in the diff hide a secret. gcp reads files from disk. Both gcp and
// privatekey need a whole key, which a hunk seldom holds, so private-keys.ts takes their place.
const LEFT_OUT = ["filter-comments", "gcp", "privatekey"];

type Rule = (typeof rules)[number];
type Context = Parameters<Rule["create"]>[0];
type Source = Parameters<NonNullable<ReturnType<Rule["create"]>["file"]>>[0];

interface Report {
  message: { messageId: string; data: Record<string, unknown> };
  range: readonly [number, number];
}

/**
 * Runs secretlint's recommended rules. They are called directly because `@secretlint/core` keeps a performance
 * mark for every call for ever, and compares each result with every other. The rules that are used report at once.
 */
export function secretlintSecrets(text: string): Secret[] {
  const secrets: Secret[] = [];
  for (const rule of rules) {
    const ruleId = rule.meta.id.replace(RULE_PREFIX, "");
    if (LEFT_OUT.includes(ruleId)) continue;
    const context = {
      createTranslator: () => (messageId: string, data: unknown) => ({ messageId, data }),
      report: (report: Report) => secrets.push(...toSecret(rule, ruleId, report, text)),
    };
    const options = { allows: [], enableIDScanRule: true };
    rule.create(context as unknown as Context, options).file?.({ content: text } as Source);
  }
  return secrets;
}

function toSecret(rule: Rule, ruleId: string, { message, range }: Report, text: string): Secret[] {
  const [name, value] = Object.entries(message.data).find(([key]) => key === key.toUpperCase()) ?? [];
  if (!name || typeof value !== "string" || isHarmless(message.messageId, value)) return [];
  // Some rules give a range that starts at the variable's name, not at its value.
  const start = Math.max(range[0], text.indexOf(value, range[0]));
  const [from, to] = secretPart(value);
  const described = rule.messages[message.messageId]?.en({ ...message.data, [name]: "" }) ?? "";
  const kind = /^found ([^:(]+)/.exec(described)?.[1]?.trim() ?? "secret";
  return [{ start: start + from, end: start + to, kind, ruleId }];
}

/** Of a URL only the password, so that the rest can still be reviewed. */
function secretPart(value: string): [number, number] {
  const [, scheme = "", user = "", password = ""] = /^(\S+?:\/\/)([^:/]+:)([^@/]+)@/.exec(value) ?? [];
  if (!password) return [0, value.length];
  const start = scheme.length + user.length;
  return password === "x-oauth-basic" ? [scheme.length, start - 1] : [start, start + password.length];
}

function isHarmless(messageId: string, value: string): boolean {
  if (messageId === "AWSAccountID") return true;
  // The other prefixes name users, roles and groups, which open nothing.
  if (messageId === "AWSAccessKeyID") return !/^(AKIA|ASIA|A3T)/.test(value) || value.endsWith("EXAMPLE");
  if (/^(xox|xapp)/.test(value)) return !/\d/.test(value);
  const [, password = "", host = ""] = /:\/\/[^:/]+:([^@/]+)@([\w.-]+)/.exec(value) ?? [];
  return /^([\w-]+|127\.0\.0\.1|host\.docker\.internal)$/.test(host) && isWordLike(password);
}
