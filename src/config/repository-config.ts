import type { Category } from "../findings/finding.ts";
import type { Persona } from "../personas/persona.ts";
import type { Rule } from "../rules/rule.ts";
import type { Problem } from "../text/problem.ts";

/** A repository's configuration after the cascade. */
export interface RepositoryConfig {
  /** What holds for a pull request as a whole. */
  settings: RepositorySettings;
  /** Every persona that is on somewhere in the repository, in the profile's order. */
  personas: Persona[];
  /** Every rule that is on somewhere in the repository. */
  rules: Rule[];
  forPath(path: string): PathConfig;
  problems: Problem[];
}

/** What holds for one file, after its folders had their say. */
export interface PathConfig {
  /** True where `ignore` matches; false where a `!` pattern re-includes it, which beats the built-in skip list. */
  ignored: boolean | null;
  /** `chill` posts high and critical findings; `balanced` adds medium, and nits in the summary; `assertive` asks for nits. */
  strictness: "chill" | "balanced" | "assertive";
  categories: Category[];
  /** The personas that read this file: on, and with globs that match it. */
  personas: { name: string; blocking: boolean; instructions: string[] }[];
  /** Outermost first. */
  guidance: string[];
  contextFiles: { path: string; description: string | null }[];
  /** On, and in scope for this file. */
  rules: Rule[];
}

export interface Filter {
  /** Empty means everything. */
  include: string[];
  exclude: string[];
}

export type SectionDisplay = "hidden" | "shown" | "folded" | "open";

export type CommandName = "review" | "describe" | "improve" | "ask";

export interface CommandSettings {
  enabled: boolean;
  instructions: string | null;
  model: string | null;
}

export interface RepositorySettings {
  profile: string;
  /** Models here are always on the operator's allowed list. */
  model: string | null;
  personaModels: Record<string, string>;
  maxComments: number;
  maxFiles: number;
  pullRequests: {
    /** False leaves only `/review`. */
    automatic: boolean;
    drafts: boolean;
    onPush: boolean;
    labels: Filter;
    authors: Filter;
    branches: Filter;
    keywords: Filter;
  };
  output: {
    sections: Record<"summary" | "findings" | "nits" | "files" | "walkthrough" | "diagram", SectionDisplay>;
    summaryOnly: boolean;
    /** Keep one summary and update it, in place of a review per push. */
    updateSummary: boolean;
    prefix: string | null;
    /** Null is Tribunal's own footer; an empty string is none. */
    footer: string | null;
    checkRun: boolean;
    fixPrompt: boolean;
    issues: "review" | "merge" | "off";
    maxIssues: number;
  };
  subsystems: Record<
    "secrets" | "scanners" | "dependencies" | "rules" | "builtinRules" | "verifier" | "tools" | "memory",
    boolean
  >;
  commands: Record<CommandName, CommandSettings>;
}
