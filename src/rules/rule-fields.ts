import { z } from "zod";
import { isMapping, keyIdentity } from "../config/keys.ts";
import { CATEGORIES, type Category, SEVERITIES, type Severity } from "../findings/finding.ts";
import { nearestName } from "../text/nearest.ts";
import { shorten } from "../text/phrases.ts";
import { RULE_CLASSES, RULE_LANGUAGES, RULE_MODES, type RuleLanguage } from "./rule.ts";

/** Something wrong with a rule's fields. `at` holds the keys that lead to it. */
export interface Fault {
  level: "error" | "warning";
  at: PropertyKey[];
  message: string;
}

const SEVERITY_WORDS: Partial<Record<Severity, string[]>> = {
  critical: ["blocker", "fatal"],
  high: ["error", "major"],
  medium: ["warning", "warn", "moderate"],
  low: ["info", "minor", "nit", "nitpick", "hint", "note", "suggestion"],
};
const CATEGORY_WORDS: Partial<Record<Category, string[]>> = {
  logic: ["bug", "correctness", "reliability", "errorhandling", "general"],
  testing: ["test", "tests"],
  architecture: ["design"],
  dx: ["maintainability", "documentation", "bestpractice", "bestpractices", "codequality", "quality"],
  style: ["naming", "formatting", "readability"],
};
const LANGUAGE_WORDS: Partial<Record<RuleLanguage, string[]>> = {
  typescript: ["ts", "tsx"],
  javascript: ["js", "jsx"],
  python: ["py"],
  go: ["golang"],
  ruby: ["rb"],
  rust: ["rs"],
};
const KEY_WORDS = { paths: ["path", "files"], languages: ["language"], rationale: ["description", "note"] };

const MAY_BE_EMPTY = ["fix", "pattern"];

/** The known name that a word stands for, whatever its letter case and separators. */
function nameFor<Name extends string>(
  word: string,
  names: readonly Name[],
  synonyms: Partial<Record<Name, string[]>> = {},
): Name | undefined {
  const identity = keyIdentity(word);
  return names.find((name) => keyIdentity(name) === identity || synonyms[name]?.includes(identity));
}

function oneOf<Name extends string>(
  names: readonly [Name, ...Name[]],
  synonyms: Partial<Record<Name, string[]>> = {},
): z.ZodType<Name> {
  return z.preprocess(
    (value) => (typeof value === "string" ? nameFor(value, names, synonyms) : value),
    z.enum(names, { error: `must be one of ${names.join(", ")}` }),
  );
}

const code = z.preprocess(
  (value) => (typeof value === "number" || typeof value === "boolean" ? String(value) : value),
  z.string({ error: "must be text. Put it in quotes, or on its own lines below a `|`" }),
);
const prose = code.transform((text) => text.trim()).refine(Boolean, { error: "must not be empty" });
const listOf = <Item>(item: z.ZodType<Item>): z.ZodType<Item[]> =>
  z.preprocess((value) => (Array.isArray(value) ? value : [value]), z.array(item));
const mapping = z.record(z.string(), z.unknown(), { error: "must be a mapping of keys to values" });

const examplesSchema = z.object(
  { bad: listOf(code).default([]), good: listOf(code).default([]) },
  { error: "must hold the lists `bad` and `good`" },
);

const fieldsSchema = z
  .object({
    id: prose,
    title: prose,
    message: prose,
    rationale: prose,
    owner: prose,
    severity: oneOf(SEVERITIES, SEVERITY_WORDS),
    category: z.enum(CATEGORIES),
    class: oneOf(RULE_CLASSES),
    mode: oneOf(RULE_MODES),
    paths: listOf(prose),
    languages: listOf(oneOf(RULE_LANGUAGES, LANGUAGE_WORDS)),
    verify: code.pipe(z.string().trim()).pipe(z.stringbool({ error: "must be true or false" })),
    examples: examplesSchema,
    fix: code.transform((text) => text.replace(/\n$/, "")),
    text: prose,
    pattern: code
      .transform((text) => text.replace(/\n$/, ""))
      .refine(Boolean, { error: "must not be empty" }),
    flags: prose.pipe(
      z
        .string()
        .toLowerCase()
        .regex(/^[gimsu]+$/, { error: "must be letters such as `i`" }),
    ),
    rule: z.preprocess((value) => (typeof value === "string" ? { pattern: value } : value), mapping),
    constraints: mapping,
    utils: mapping,
    forbiddenImports: listOf(prose).refine((list) => list.length > 0, { error: "must not be empty" }),
  })
  .partial();

export type RuleFields = z.infer<typeof fieldsSchema>;

/** Reads the keys of a rule file. `spelling` gives each known key as the file wrote it. */
export function readRuleFields(written: unknown): {
  fields: RuleFields | null;
  faults: Fault[];
  spelling: Map<PropertyKey, string>;
} {
  const faults: Fault[] = [];
  const spelling = new Map<PropertyKey, string>();
  const withKnownKeys = (record: object, names: string[], at: string[]): Record<string, unknown> => {
    const known: Record<string, unknown> = {};
    for (const [key, value] of Object.entries(record)) {
      const name = nameFor<string>(key, names, KEY_WORDS);
      if (!name) faults.push({ level: "warning", at: [...at, key], message: unknownKey(key, names) });
      else if (value === null || value === undefined || (value === "" && !MAY_BE_EMPTY.includes(name)))
        continue;
      else if (name in known) faults.push({ level: "error", at: [...at, key], message: repeatedKey(key) });
      else {
        known[name] = value;
        spelling.set(name, key);
      }
    }
    return known;
  };

  if (!isMapping(written)) {
    const message = "A rule is a mapping of keys, such as `pattern:` and `message:`. Write one rule a file.";
    return { fields: null, faults: [{ level: "error", at: [], message }], spelling };
  }
  const known = withKnownKeys(written, Object.keys(fieldsSchema.shape), []);
  if (isMapping(known.examples))
    known.examples = withKnownKeys(known.examples, ["bad", "good"], ["examples"]);
  if ("category" in known) known.category = readCategory(known.category, faults);

  const parsed = fieldsSchema.safeParse(known);
  for (const { path, message } of parsed.error?.issues ?? []) {
    const name = path.filter((key) => typeof key === "string").map((key) => spelling.get(key) ?? key);
    faults.push({ level: "error", at: path, message: `\`${name.join(".")}\` ${message}.` });
  }
  return { fields: parsed.data ?? null, faults, spelling };
}

// Other reviewers allow any word here, and a category never changes what a rule matches.
function readCategory(value: unknown, faults: Fault[]): Category | undefined {
  const category = typeof value === "string" ? nameFor(value, CATEGORIES, CATEGORY_WORDS) : undefined;
  const message = `The category is unknown, so the default is used. Choose one of ${CATEGORIES.join(", ")}.`;
  if (!category) faults.push({ level: "warning", at: ["category"], message });
  return category;
}

function unknownKey(key: string, names: string[]): string {
  const nearest = nearestName(key, names);
  const remedy = nearest ? `Did you mean \`${nearest}\`?` : `The keys are ${names.join(", ")}.`;
  return `Unknown key \`${shorten(key, 60)}\`. ${remedy}`;
}

function repeatedKey(key: string): string {
  return `\`${key}\` repeats an earlier key. Keep one of them.`;
}
