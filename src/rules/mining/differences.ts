import { descendants, isCall, isLeaf, isMember, isString, type Tree } from "./tree.ts";

/** An expression that a fix changed, and what took its place. */
export interface Rewrite {
  before: Tree;
  after: Tree;
  /** 0 for the smallest expression around the change, 1 for the one around that. */
  level: number;
  /** The expression was a statement of its own, so its result was unused. */
  discarded: boolean;
  /** Set where the whole fix is one name put for another, which may yet prove to be a rename. */
  swap: { from: string; to: string } | null;
}

type Pair = [before: Tree, after: Tree];

const OPERATION =
  /^(binary|unary|comparison_|boolean_|not_|subscript|index_|array_access|element_reference|assignment)/;
const BODY = /block$|_statement$|^(statement_list|body_statement|then)$/;
const VERSION = /\d+\.\d+\.\d+|^"[\^~=<>v]*\d+(\.\d+)+"$|\bv\d+\b|\d{4}-\d\d-\d\d/;
/** Built-in functions that are passed by name. Any other bare name is one of the program's own variables. */
const CONVERTERS = new Set(["parseInt", "parseFloat", "Number", "String", "Boolean", "int", "float", "str"]);

export const isConverter = (tree: Tree): boolean => CONVERTERS.has(tree.key);

/** The expressions around each difference that could be a fix, innermost first. */
export function findRewrites(before: Tree, after: Tree): Rewrite[] {
  const paths = differingPaths([[before, after]]);
  const rewrites = new Map<Tree, Rewrite>();
  for (const path of paths) {
    for (const [level, pair] of expressionsAtFault(path).entries()) {
      const changes = paths.filter((other) => other.some(([tree]) => tree === pair[0]));
      const ends = (changes.length > 0 ? changes : [path]).flatMap((change) => change.slice(-1));
      if (rewrites.has(pair[0]) || ends.every(isIncidental)) continue;
      const statement = path.findLast(([tree]) => tree.kind === "expression_statement")?.[0];
      rewrites.set(pair[0], {
        before: pair[0],
        after: pair[1],
        level,
        discarded: statement?.children[0] === pair[0],
        swap: nameSwap(ends),
      });
    }
  }
  return [...rewrites.values()];
}

/** Each way down from the roots to a pair of nodes that cannot be compared part by part. */
function differingPaths(path: Pair[]): Pair[][] {
  const [before, after] = path.at(-1) ?? [];
  if (!before || !after || before.key === after.key) return [];
  if (before.kind !== after.kind || isLeaf(before) || before.children.length !== after.children.length) {
    return [path];
  }
  return before.children.flatMap((child, index) => {
    const counterpart = after.children[index];
    return counterpart ? differingPaths([...path, [child, counterpart]]) : [];
  });
}

/** Where a fix only wraps an expression, the fault may lie in what receives it: `node.innerHTML = escape(…)`. */
function expressionsAtFault(path: Pair[]): Pair[] {
  const pairs = enclosingExpressions(path);
  const [before, after] = pairs[0] ?? [];
  const isWrapped = after && descendants(after).some((tree) => tree.key === before?.key);
  return pairs.slice(0, isWrapped ? 2 : 1);
}

function enclosingExpressions(path: Pair[]): Pair[] {
  const found: Pair[] = [];
  for (const [index, [outer, after]] of path.toReversed().entries()) {
    // `file.Close()` becoming `defer file.Close()` changes the kind of statement.
    const isRestated =
      index === 0 && outer.kind === "expression_statement" && after.kind === "defer_statement";
    const before = (isRestated && outer.children[0]) || outer;
    if (before.broken || after.broken) break;
    const isPattern = isCall(before) || isMember(before) || OPERATION.test(before.kind);
    if (isPattern && before.role === "expression") found.push([before, after]);
    else if (BODY.test(before.kind)) break;
  }
  return found;
}

/** A renamed variable, a version bump or reworded text. */
function isIncidental([before, after]: Pair): boolean {
  if (before.role === "variable" && after.role === "variable") return !isConverter(before);
  if (!isString(before) || !isString(after)) return false;
  return VERSION.test(before.key) || /\w \w/.test(before.key);
}

function nameSwap(changes: Pair[]): Rewrite["swap"] {
  const [before, after] = changes[0] ?? [];
  if (changes.length !== 1 || !before || !after || !isLeaf(before) || !isLeaf(after)) return null;
  return before.role === "callee" || before.role === "label" ? { from: before.key, to: after.key } : null;
}
