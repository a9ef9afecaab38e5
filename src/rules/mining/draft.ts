import { matcherFor } from "../checks/ast-matcher.ts";
import type { CheckOf, RuleLanguage } from "../rule.ts";
import { parseSource } from "../syntax.ts";
import { commonest, MIN_OCCURRENCES } from "./candidate.ts";
import type { Cluster, Member } from "./clusters.ts";
import type { Shape } from "./shapes.ts";

/** A cluster's check, which the rule engine has shown to flag each member before its fix and not after. */
export interface Draft {
  cluster: Cluster;
  shape: Shape;
  check: CheckOf<"ast">;
  languages: RuleLanguage[];
  members: Member[];
}

type AstRule = Record<string, unknown>;

/** Spellings of one pattern, such as with either kind of quotes. */
const MAX_SPELLINGS = 3;
/** The share of its own fixes that a rule must tell from their faults. */
const MIN_SHARE = 0.6;

/** Null where no check tells the faulty code from the fixed. */
export function draftRule(cluster: Cluster): Draft | null {
  const { shape } = commonest(cluster.members, (member) => member.shape.fix) ?? cluster.members[0];
  const spellings = [...new Set([shape.pattern, ...cluster.members.map((member) => member.shape.pattern)])];
  const isGo = cluster.members[0].fix.language === "go";
  const patterns = spellings.slice(0, MAX_SPELLINGS).map((pattern) => ({
    // Go's grammar reads most expressions only inside a function.
    pattern: isGo ? { context: `func _() { ${pattern} }`, selector: shape.kind } : pattern,
  }));
  const kinds = Object.entries(shape.constraints).map(([name, kind]) => [name, { kind }]);
  const constraints = kinds.length > 0 ? Object.fromEntries(kinds) : null;

  for (const guard of guardsFor(shape, cluster.members)) {
    const rule = { ...(patterns.length > 1 ? { any: patterns } : patterns[0]), ...guard };
    const check = { kind: "ast", rule, constraints } as const;
    const members = cluster.members.filter((member) => tellsApart(check, member));
    if (members.length < Math.max(MIN_OCCURRENCES, cluster.members.length * MIN_SHARE)) continue;
    const languages = [...new Set(members.map((member) => member.fix.language))].sort();
    return { cluster, shape, check, languages, members };
  }
  return null;
}

/** Conditions to try in turn. A fix that only adds something, such as `await`, leaves the pattern in place. */
function guardsFor(shape: Shape, members: Member[]): AstRule[] {
  if (shape.variadic) {
    const option = { regex: `^(${shape.addedKeywords.join("|")})$`, stopBy: "end" };
    return shape.addedKeywords.length > 0 ? [{ not: { has: option } }] : [{}];
  }
  const fixed = { pattern: shape.fix.replace(/\$[A-Z]\b/g, () => "$_") };
  const isAlwaysDiscarded = members.every((member) => member.shape.discarded);
  const wrapped = isAlwaysDiscarded
    ? { inside: { kind: "expression_statement" } }
    : { not: { inside: { ...fixed, stopBy: "end" } } };
  return [{}, wrapped, { not: fixed }];
}

function tellsApart(check: CheckOf<"ast">, { fix }: Member): boolean {
  const count = (code: string): number =>
    parseSource(fix.path, code)?.root().findAll(matcherFor(check, fix.language)).length ?? 0;
  try {
    return count(fix.before) > 0 && count(fix.after) === 0;
  } catch {
    // ast-grep refuses a pattern that is not one node in this grammar, which rules the check out.
    return false;
  }
}
