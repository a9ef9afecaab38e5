import { posix } from "node:path";
import type { Environment } from "../../config/environment.ts";
import type { RepositoryConfig } from "../../config/repository-config.ts";
import { UsageError } from "../../errors.ts";
import type { LocalRepository } from "../../repository/local.ts";
import { builtinRules } from "../../rules/pack.ts";
import type { Rule } from "../../rules/rule.ts";
import { nearestName } from "../../text/nearest.ts";
import { describeProblem, type Problem } from "../../text/problem.ts";
import { loadWorkingConfig } from "../local-config.ts";

export interface WorkingRules {
  repository: LocalRepository;
  config: RepositoryConfig;
  /** The team's own rules, those that config switches off included. */
  rules: Rule[];
  /** What is wrong in the files that hold rules. */
  problems: Problem[];
}

export async function loadWorkingRules(environment: Environment): Promise<WorkingRules> {
  const { repository, config } = await loadWorkingConfig(environment);
  const rules = config.layers.flatMap((layer) => layer.rules);
  const ruleFiles = new Set(
    config.layers
      .filter(({ origin, file }) => origin === "peer" || /(^|\/)\.tribunal\/rules\//i.test(file))
      .map(({ file }) => file),
  );
  return { repository, config, rules, problems: config.problems.filter(({ file }) => ruleFiles.has(file)) };
}

/** The rules with this id: several where folders define their own. A built-in one only if the team has none. */
export function rulesNamed(id: string, { rules, problems }: WorkingRules): Rule[] {
  const wanted = id.trim().toLowerCase();
  const broken = problems.filter(
    ({ level, file }) => level === "error" && posix.parse(file).name.toLowerCase() === wanted,
  );
  if (broken.length > 0) throw new UsageError(broken.map(describeProblem).join("\n"));
  for (const group of [rules, builtinRules()]) {
    const named = group.filter(
      (rule) => rule.id.toLowerCase() === wanted || rule.file.toLowerCase() === wanted,
    );
    if (named.length > 0) return named;
  }
  const nearest = nearestName(
    id,
    [...rules, ...builtinRules()].map((rule) => rule.id),
  );
  const remedy = nearest
    ? `Did you mean ${nearest}?`
    : "An id is the name of a file in .tribunal/rules/, without its extension.";
  throw new UsageError(`There is no rule ${id}. ${remedy}`);
}

export function isAmong(rule: Rule, rules: Rule[]): boolean {
  return rules.some(({ id, file }) => id === rule.id && file === rule.file);
}
