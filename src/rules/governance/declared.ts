import { hash } from "node:crypto";
import type { LoadedConfig } from "../../config/load-config.ts";
import { builtinRules } from "../pack.ts";
import { RULE_MODES, type RuleClass, type RuleMode } from "../rule.ts";

/** A rule as its file has it, before any demotion. */
export interface DeclaredRule {
  ruleId: string;
  mode: RuleMode;
  class: RuleClass;
  builtin: boolean;
  /** Changes with any edit that changes the rule. */
  digest: string;
}

/** The rules that are on. Findings carry only an id, so folders that share one count as its strictest rule. */
export function declaredRules({ rules, layers }: LoadedConfig): DeclaredRule[] {
  const written = Map.groupBy(
    layers.flatMap((layer) => layer.rules),
    ({ id }) => id,
  );
  return [...Map.groupBy(rules, ({ id }) => id)].flatMap(([ruleId, inForce]) => {
    const own = written.get(ruleId) ?? [];
    const versions = [...own, ...builtinRules().filter(({ id }) => id === ruleId)]
      .filter(({ file }) => inForce.some((rule) => rule.file === file))
      .sort((a, b) => RULE_MODES.indexOf(b.mode) - RULE_MODES.indexOf(a.mode));
    const [strictest] = versions;
    if (!strictest) return [];
    const digest = hash("sha256", JSON.stringify(versions));
    return { ruleId, mode: strictest.mode, class: strictest.class, builtin: own.length === 0, digest };
  });
}
