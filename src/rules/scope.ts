import { globMatcher } from "../text/glob.ts";
import type { Rule } from "./rule.ts";
import { languageOf } from "./syntax.ts";

// Every rule is asked about every changed file, and compiling globs costs far more than matching them.
const matchers = new WeakMap<string[], (path: string) => boolean>();

export function ruleAppliesTo(rule: Rule, path: string): boolean {
  const language = languageOf(path);
  if (rule.languages.length > 0 && !(language && rule.languages.includes(language))) return false;
  return rule.paths.length === 0
    ? withinFolder(rule, path) !== null
    : matchesInFolder(rule, rule.paths, path);
}

/** Whether a repository path matches globs that are relative to the rule's folder. */
export function matchesInFolder(rule: Rule, globs: string[], path: string): boolean {
  const relative = withinFolder(rule, path);
  if (relative === null) return false;
  const matches = matchers.get(globs) ?? globMatcher(globs);
  matchers.set(globs, matches);
  return matches(relative);
}

function withinFolder({ folder }: Rule, path: string): string | null {
  if (folder === "") return path;
  return path.startsWith(`${folder}/`) ? path.slice(folder.length + 1) : null;
}
