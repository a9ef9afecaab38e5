import type { Category, Severity } from "../findings/finding.ts";

export const RULE_MODES = ["observe", "warn", "enforce"] as const;
export type RuleMode = (typeof RULE_MODES)[number];

export const RULE_CLASSES = ["security", "reliability", "library-misuse", "hygiene", "style"] as const;
export type RuleClass = (typeof RULE_CLASSES)[number];

export const RULE_LANGUAGES = ["typescript", "javascript", "python", "go", "java", "ruby", "rust"] as const;
export type RuleLanguage = (typeof RULE_LANGUAGES)[number];

export type RuleCheck =
  | { kind: "plain"; text: string }
  | { kind: "regex"; pattern: string; flags: string }
  | {
      kind: "ast";
      rule: Record<string, unknown>;
      constraints: Record<string, unknown> | null;
      utils?: Record<string, unknown>;
    }
  | { kind: "boundary"; forbidden: string[] };

export type CheckOf<Kind extends RuleCheck["kind"]> = Extract<RuleCheck, { kind: Kind }>;

export interface Rule {
  /** The file's name without its extension. */
  id: string;
  /** The file it came from, for messages. */
  file: string;
  /** The folder it governs, without a trailing slash; empty for the whole repository. */
  folder: string;
  title: string;
  message: string;
  rationale: string | null;
  owner: string | null;
  severity: Severity;
  category: Category;
  class: RuleClass;
  mode: RuleMode;
  /** Globs relative to `folder`. Empty means every path. */
  paths: string[];
  /** Empty means every language. */
  languages: RuleLanguage[];
  fix: string | null;
  /** Whether the verifier must confirm each hit. */
  verify: boolean;
  examples: { bad: string[]; good: string[] };
  check: RuleCheck;
}
