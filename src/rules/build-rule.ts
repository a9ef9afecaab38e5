import type { Category } from "../findings/finding.ts";
import { oneLine, shorten } from "../text/phrases.ts";
import type { Rule, RuleCheck, RuleClass } from "./rule.ts";
import type { Fault, RuleFields } from "./rule-fields.ts";

const MAX_TITLE_LENGTH = 100;

const CATEGORY_OF_CLASS: Record<RuleClass, Category> = {
  security: "security",
  reliability: "logic",
  "library-misuse": "logic",
  hygiene: "dx",
  style: "style",
};
const CLASS_OF_CATEGORY: Record<Category, RuleClass> = {
  security: "security",
  compliance: "security",
  logic: "reliability",
  data: "reliability",
  performance: "reliability",
  testing: "hygiene",
  architecture: "hygiene",
  dx: "hygiene",
  style: "style",
};

const CHECK_KEYS = ["text", "pattern", "rule", "forbiddenImports"] as const;
const KEYS_THAT_NEED = {
  flags: ["pattern"],
  constraints: ["rule"],
  utils: ["rule"],
  fix: ["pattern", "rule"],
} as const;

/** Fills in the defaults. Null where the fields describe no check. */
export function buildRule(origin: Pick<Rule, "id" | "file" | "folder">, fields: RuleFields): Rule | null {
  const check = checkOf(fields);
  if (!check) return null;
  const isBoundary = check.kind === "boundary";
  const usualCategory = isBoundary ? "architecture" : "logic";
  const category = fields.category ?? (fields.class ? CATEGORY_OF_CLASS[fields.class] : usualCategory);
  const title = fields.title ?? headingOf(fields.text) ?? firstSentence(fields.message) ?? origin.id;
  return {
    ...origin,
    title: shorten(oneLine(title), MAX_TITLE_LENGTH),
    message: fields.message ?? fields.rationale ?? title,
    rationale: fields.rationale ?? null,
    owner: fields.owner ?? null,
    severity: fields.severity ?? "medium",
    category,
    class: fields.class ?? CLASS_OF_CATEGORY[category],
    mode: fields.mode ?? "enforce",
    paths: fields.paths ?? [],
    languages: [...new Set(fields.languages ?? (isBoundary ? (["typescript", "javascript"] as const) : []))],
    fix: fields.fix ?? null,
    verify: fields.verify ?? false,
    examples: fields.examples ?? { bad: [], good: [] },
    check,
  };
}

/** Keys that are missing, or that do not go together. */
export function shapeFaults(id: string, fields: RuleFields): Fault[] {
  const faults: Fault[] = [];
  const [kind, second] = CHECK_KEYS.filter((key) => fields[key] !== undefined);
  if (!kind) {
    const message =
      "The rule checks nothing. Give it a `pattern` (regex), a `language` and a `rule` (AST) or `forbiddenImports`, or write it as Markdown text.";
    return [{ level: "error", at: [], message }];
  }
  if (second) {
    const message = `A rule has one kind of check, and this has \`${kind}\` and \`${second}\`. Split it into two files.`;
    faults.push({ level: "error", at: [second], message });
  }
  for (const [key, needed] of Object.entries(KEYS_THAT_NEED)) {
    if (!(key in fields) || needed.some((name) => name === kind)) continue;
    const message = `\`${key}\` has no effect without \`${needed.join("` or `")}\`. Remove it.`;
    faults.push({ level: "warning", at: [key], message });
  }
  if (fields.id && fields.id.toLowerCase() !== id.toLowerCase()) {
    const message = `The file's name is the id, so this rule is \`${id}\`. Rename the file, or remove \`id\`.`;
    faults.push({ level: "warning", at: ["id"], message });
  }
  return faults;
}

function checkOf({
  text,
  pattern,
  flags,
  rule,
  constraints,
  utils,
  forbiddenImports,
}: RuleFields): RuleCheck | null {
  if (text) return { kind: "plain", text };
  if (pattern) return { kind: "regex", pattern, flags: flags ?? "" };
  if (rule) return { kind: "ast", rule, constraints: constraints ?? null, ...(utils && { utils }) };
  return forbiddenImports ? { kind: "boundary", forbidden: forbiddenImports } : null;
}

function headingOf(text: string | undefined): string | undefined {
  return text
    ?.split("```", 1)[0]
    ?.match(/^#[^\S\n]+(\S.*)/m)?.[1]
    ?.trim();
}

function firstSentence(text: string | undefined): string | undefined {
  return (text && oneLine(text).split(/(?<!\b(?:e\.g|i\.e))\.(?: |$)/, 1)[0]) || undefined;
}
