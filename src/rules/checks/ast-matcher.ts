import type { NapiConfig } from "@ast-grep/napi";
import { isMapping } from "../../config/keys.ts";
import { messageOf } from "../../errors.ts";
import { oneLine, shorten } from "../../text/phrases.ts";
import type { CheckOf, RuleLanguage } from "../rule.ts";
import type { Fault } from "../rule-fields.ts";
import { dialectsOf, parseSource } from "../syntax.ts";

/** ast-grep reads a rule recursively in native code, where running out of stack ends the process. */
export const MAX_RULE_DEPTH = 40;

export const METAVARIABLE = /\$(\$\$)?([A-Z][A-Z\d_]*)/g;

const RULE_REFERENCE = "https://ast-grep.github.io/reference/rule.html";
const RULE_KEYS =
  "pattern kind regex nthChild range inside has precedes follows all any not matches stopBy field context selector strictness position reverse ofRule start end line column".split(
    " ",
  );

/** The rule as ast-grep takes it for one language. */
export function matcherFor({ rule, constraints, utils }: CheckOf<"ast">, language: RuleLanguage): NapiConfig {
  const adapt = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(adapt);
    if (!isMapping(value)) return value;
    return Object.fromEntries(
      Object.entries(value).map(([written, inner]) => {
        const key = RULE_KEYS.find((known) => known.toLowerCase() === written.toLowerCase()) ?? written;
        return [key, key === "pattern" && language === "go" ? goPattern(adapt(inner)) : adapt(inner)];
      }),
    );
  };
  const adaptNamed = (rules: Record<string, unknown>): unknown =>
    Object.fromEntries(Object.entries(rules).map(([name, inner]) => [name, adapt(inner)]));
  return {
    rule: adapt(rule),
    ...(constraints && { constraints: adaptNamed(constraints) }),
    ...(utils && { utils: adaptNamed(utils) }),
  } as NapiConfig;
}

// Outside a function, Go's grammar reads `fmt.Println($A)` as a type conversion, which matches no call.
function goPattern(pattern: unknown): unknown {
  const isCall = typeof pattern === "string" && /^[\w$]+(\.[\w$]+)*\([^\n]*\)$/.test(pattern.trim());
  return isCall && !pattern.startsWith("func(")
    ? { context: `func _() { ${pattern.trim()} }`, selector: "call_expression" }
    : pattern;
}

export function astFaults(check: CheckOf<"ast">, languages: RuleLanguage[], fix: string | null): Fault[] {
  const refuse = (key: string, message: string): Fault[] => [{ level: "error", at: [key], message }];
  if (languages.length === 0)
    return refuse("rule", "An AST rule needs a `language`, such as `language: typescript`. Add one.");
  if (isDeeperThan(check, MAX_RULE_DEPTH))
    return refuse("rule", `The rule is nested more than ${MAX_RULE_DEPTH} levels deep. Simplify it.`);
  const patterns = patternsIn(check);
  const unclosed = patterns.find((pattern) => !isBalanced(pattern));
  if (unclosed) {
    const shown = shorten(oneLine(unclosed), 80);
    return refuse("rule", `The brackets in \`${shown}\` do not pair up. A pattern must be complete code.`);
  }
  for (const language of languages) {
    const cause = whyRefused(check, language);
    if (cause)
      return refuse("rule", `ast-grep refuses the rule for ${language}: ${cause} See ${RULE_REFERENCE}`);
  }
  const captured = new Set(patterns.flatMap((pattern) => pattern.match(METAVARIABLE) ?? []));
  const unknown = fix?.match(METAVARIABLE)?.find((name) => !captured.has(name));
  return unknown ? refuse("fix", `No pattern captures \`${unknown}\`. Spell it as the pattern does.`) : [];
}

// A rule about JSX is valid although the grammar for `.ts` files knows none of its kinds.
function whyRefused(check: CheckOf<"ast">, language: RuleLanguage): string | null {
  let cause = "";
  for (const extension of dialectsOf(language)) {
    const empty = parseSource(`empty${extension}`, "");
    try {
      empty?.root().find(matcherFor(check, language));
      return null;
    } catch (error) {
      cause = oneLine(messageOf(error).split("|->").at(-1) ?? "");
    }
  }
  return `${shorten(cause, 300).replace(/\.$/, "")}.`;
}

function patternsIn(value: unknown): string[] {
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]) =>
    /^(pattern|context)$/i.test(key) && typeof inner === "string" ? [inner] : patternsIn(inner),
  );
}

// ast-grep accepts a pattern with an unclosed bracket, which then matches nothing.
function isBalanced(pattern: string): boolean {
  const code = pattern.replace(/\\.|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])'|`[^`]*`/g, "");
  // What remains of quotes and slashes may be a string, a lifetime or a regex, where brackets need not pair.
  if (/['/]/.test(code.replace(/'[\w .-]*'/g, ""))) return true;
  return ["()", "[]", "{}"].every(
    ([open = "", close = ""]) => code.split(open).length === code.split(close).length,
  );
}

function isDeeperThan(value: unknown, depth: number): boolean {
  if (typeof value !== "object" || value === null) return false;
  return depth === 0 || Object.values(value).some((inner) => isDeeperThan(inner, depth - 1));
}
