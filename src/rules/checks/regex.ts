import { createRequire } from "node:module";
import type { Matcher, RE2JS } from "re2js";
import { messageOf } from "../../errors.ts";
import { shorten } from "../../text/phrases.ts";
import type { CheckOf } from "../rule.ts";
import type { Fault } from "../rule-fields.ts";

const require = createRequire(import.meta.url);

/** Matching takes time in proportion to the line's length times the size of the compiled pattern. */
export const MAX_LINE_LENGTH = 10_000;
export const MAX_PATTERN_SIZE = 2_000;
/** Replacing every match can take quadratic time, and nobody reads a longer suggestion. */
export const MAX_FIXED_LINE_LENGTH = 1_000;

const GROUP_REFERENCE = /\$(?:\$|&|(\d+)|\{(\w+)\}|<(\w+)>)/g;

export function compileRegex({ pattern, flags }: CheckOf<"regex">): RE2JS {
  const engine: typeof RE2JS = require("re2js").RE2JS;
  const options =
    (flags.includes("i") ? engine.CASE_INSENSITIVE : 0) |
    (flags.includes("m") ? engine.MULTILINE : 0) |
    (flags.includes("s") ? engine.DOTALL : 0);
  try {
    return engine.compile(pattern, options);
  } catch (error) {
    // JavaScript spells a few things differently from RE2, such as `\u00e9`.
    if (!/\\[uc]|\[\^\]/.test(pattern) || pattern.includes("\\k<")) throw error;
    return engine.compile(engine.translateRegExp(pattern), options);
  }
}

/** The line with every match replaced. `fix` may hold `$1`, `${name}`, `$<name>`, `$&` and `$$`. */
export function applyRegexFix(regex: RE2JS, line: string, fix: string): string | null {
  if (line.length > MAX_FIXED_LINE_LENGTH) return null;
  const matcher = regex.matcher(line);
  let fixed = "";
  let position = -1;
  while (matcher.find()) {
    // `.*` matches once more, emptily, where its first match ended.
    if (matcher.end() === position) continue;
    fixed += line.slice(Math.max(position, 0), matcher.start()) + expand(fix, matcher);
    position = matcher.end();
  }
  return fixed + line.slice(Math.max(position, 0));
}

function expand(fix: string, matcher: Matcher): string {
  return fix.replace(GROUP_REFERENCE, (reference, number?: string, braced?: string, angled?: string) => {
    if (reference === "$$") return "$";
    const group = number ?? braced ?? angled ?? "0";
    if (/^\d+$/.test(group)) return matcher.group(Number(group)) ?? "";
    // Any other name is the code's own, as in a template literal.
    return Object.hasOwn(matcher.namedGroups, group) ? (matcher.group(group) ?? "") : reference;
  });
}

export function regexFaults(check: CheckOf<"regex">, fix: string | null): Fault[] {
  const refuse = (key: string, message: string): Fault[] => [{ level: "error", at: [key], message }];
  const tooLarge = "The pattern is too large. Lower its repeat counts, or split it into several rules.";
  if (check.pattern.length > MAX_PATTERN_SIZE) return refuse("pattern", tooLarge);
  if (check.pattern.includes("\b"))
    return refuse(
      "pattern",
      "In double quotes YAML reads `\\b` as a backspace. Put the pattern in single quotes.",
    );
  let regex: RE2JS;
  try {
    regex = compileRegex(check);
  } catch (error) {
    return refuse("pattern", whyInvalid(check.pattern, error));
  }
  if (regex.programSize() > MAX_PATTERN_SIZE) return refuse("pattern", tooLarge);
  const missing = [...(fix ?? "").matchAll(GROUP_REFERENCE)].find(
    ([, number, braced, angled]) => Number(number ?? braced ?? angled) > regex.groupCount(),
  );
  if (!missing) return notationWarnings(check.pattern);
  return refuse(
    "fix",
    `The pattern has no group \`${missing[0]}\`. Add one, or write \`$$\` for a dollar sign.`,
  );
}

/** Valid regexes that were almost surely meant as something else, and would never match. */
function notationWarnings(pattern: string): Fault[] {
  const warn = (message: string): Fault[] => [{ level: "warning", at: ["pattern"], message }];
  if (/\$[A-Z_]/.test(pattern.replace(/\\.|\[[^\]]*\]/gs, "")))
    return warn(
      "`pattern` is a regex, where `$` ends the line. For an AST pattern, put it below `rule:`; for a dollar sign, write `\\$`.",
    );
  // A bare `/api/` is more likely a path than a literal.
  if (/^\/(?:\\.|[^/\\])+\/[gimsu]{0,3}$/.test(pattern) && /\\|[^/]$/.test(pattern))
    return warn(
      "The slashes around the pattern are matched as text. Leave them out, and give any flags in `flags`. To match a slash there, write `[/]`.",
    );
  return [];
}

function whyInvalid(pattern: string, error: unknown): string {
  const tokens = pattern.match(/\\.|\(\?<?[=!]/gs) ?? [];
  const linear = "Patterns run in linear time, which rules out";
  const lookaround = tokens.find((token) => token.startsWith("("));
  if (lookaround)
    return `${linear} lookahead and lookbehind (\`${lookaround}\`). Match the neighbouring text itself, or write an AST rule with \`not\`.`;
  const backreference = tokens.find((token) => /^\\[1-9k]/.test(token));
  if (backreference)
    return `${linear} backreferences (\`${backreference}\`). List the alternatives, or write an AST rule that repeats a metavariable.`;
  const cause = shorten(messageOf(error).replace("error parsing regexp: ", ""), 200);
  return `The pattern is not a valid regex: ${cause}. Put a backslash before punctuation that is meant literally.`;
}
