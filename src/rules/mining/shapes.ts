import { isConverter, type Rewrite } from "./differences.ts";
import { type Abstraction, metavariableFor, renderTemplate } from "./template.ts";
import {
  descendants,
  isArguments,
  isCall,
  isKeywordArgument,
  isLeaf,
  isMember,
  isString,
  isValue,
  type Tree,
} from "./tree.ts";

/** One way to abstract a fix. Fixes that share a shape's `key` are the same fix. */
export interface Shape {
  key: string;
  /** The key of the fix that undoes this one. */
  oppositeKey: string;
  /** The key of the most general form, be it as bare as `$A < $B`. */
  family: string;
  pattern: string;
  fix: string;
  kind: string;
  /** The syntax kind that a metavariable must have. */
  constraints: Record<string, string>;
  /** Text that every match holds. */
  anchors: string[];
  /** Keyword arguments that the fix adds. */
  addedKeywords: string[];
  variadic: boolean;
  discarded: boolean;
  swap: Rewrite["swap"];
  /** Decides between shapes that cover equally many commits; higher is better. */
  preference: number;
}

const STRICTER_OPERATORS = new Set(["== ===", "!= !==", "|| ??"]);
const COMPARES = /^([=!]==?|is|‹is not›)$/;
const MAX_METAVARIABLES = 6;
const MAX_TEMPLATE_LENGTH = 200;

/**
 * A fix at several degrees of generality. One fix cannot tell whether `requests` or `.length` is
 * its point or an accident; the cluster can, as the most general shape that spares healthy code wins.
 */
export function shapesOf(rewrite: Rewrite, source: { before: string; after: string }): Shape[] {
  const general = abstract(rewrite, new Set(), false);
  const family = [
    renderTemplate(rewrite.before, source.before, general, "pattern")?.key,
    renderTemplate(rewrite.after, source.after, general, "fix")?.key,
  ].join(" ⇒ ");
  const openable = [...general.holes.keys()].filter((tree) => canOpen(tree, rewrite.before));
  const isOperation = !isCall(rewrite.before);
  const receivers = openable.filter((tree) => isReceiver(tree, rewrite.before) && isLeaf(tree));
  const constants = openable.filter(isQualifiedConstant).map(descendants);
  const choices = [[], ...openable.map((tree) => [tree]), ...(isOperation ? [openable, ...constants] : [])];
  const shapes = new Map<string, Shape>();

  for (const opened of choices) {
    const onlyReceivers = opened.every((tree) => receivers.includes(tree));
    for (const variadic of !isOperation && onlyReceivers ? [false, true] : [false]) {
      const detail = isOperation || onlyReceivers ? opened.length : -opened.length;
      const preference = detail - rewrite.level * 10 - (variadic ? 0.5 : 0);
      const shape = describe(rewrite, source, abstract(rewrite, new Set(opened), variadic));
      if (shape && !shapes.has(shape.key)) shapes.set(shape.key, { ...shape, family, preference });
    }
  }
  return [...shapes.values()];
}

function isReceiver(tree: Tree, call: Tree): boolean {
  const [first] = call.children;
  return isCall(call) && (first === tree || (first?.role === "callee" && first.children[0] === tree));
}

/** Such as `io.EOF` or `Status.PAID`. */
function isQualifiedConstant(tree: Tree): boolean {
  return isMember(tree) && tree.children.every(isLeaf) && /^[A-Z]/.test(tree.children.at(-1)?.key ?? "");
}

function canOpen(tree: Tree, root: Tree): boolean {
  if (tree.role === "variable") return isReceiver(tree, root) && /^[A-Za-z]/.test(tree.key);
  if (tree.role === "literal") return !isCall(root);
  return isCall(tree) || isMember(tree);
}

/** Values that the fix carries over, and variables that it drops, become metavariables. */
function abstract({ before, after }: Rewrite, opened: Set<Tree>, variadic: boolean): Abstraction {
  const carried = new Set(descendants(after).flatMap((tree) => (isValue(tree) ? [tree.key] : [])));
  const result: Abstraction = { holes: new Map(), names: new Map(), constraints: {}, spread: [] };
  const visit = (tree: Tree): void => {
    const isHole = isValue(tree) && !isConverter(tree) && (carried.has(tree.key) || tree.role === "variable");
    if (tree !== before && isHole && (!opened.has(tree) || isString(tree))) {
      const name = metavariableFor(result, tree);
      if (opened.has(tree)) result.constraints[name] = tree.kind;
    } else if (variadic && isArguments(tree) && before.children.includes(tree)) {
      const values = tree.children.filter(isValue);
      if (values.every((value) => carried.has(value.key))) result.spread = values;
      else tree.children.forEach(visit);
    } else tree.children.forEach(visit);
  };
  visit(before);
  return result;
}

function describe(
  { before, after, discarded, swap }: Rewrite,
  source: { before: string; after: string },
  abstraction: Abstraction,
): Omit<Shape, "family" | "preference"> | null {
  if (abstraction.names.size > MAX_METAVARIABLES) return null;
  const pattern = renderTemplate(before, source.before, abstraction, "pattern");
  const fix = renderTemplate(after, source.after, abstraction, "fix");
  if (!pattern || !fix || pattern.key === fix.key) return null;
  if (Math.max(pattern.text.length, fix.text.length) > MAX_TEMPLATE_LENGTH) return null;

  const { constraints } = abstraction;
  const named = pattern.kept.filter((tree) => tree.role !== "token");
  if (!isSpecific(before, after, named, Object.keys(constraints).length > 0)) return null;
  const keywords = (tree: Tree): string[] =>
    descendants(tree).flatMap((node) => (isKeywordArgument(node) ? (node.children[0]?.key ?? []) : []));
  const suffix = JSON.stringify(constraints);
  return {
    key: `${pattern.key} ⇒ ${fix.key} ${suffix}`,
    oppositeKey: `${fix.key} ⇒ ${pattern.key} ${suffix}`,
    pattern: pattern.text,
    fix: fix.text,
    kind: before.kind,
    constraints,
    anchors: named.filter((tree) => !isString(tree)).map((tree) => tree.key),
    addedKeywords: keywords(after).filter((name) => /^\w+$/.test(name) && !keywords(before).includes(name)),
    variadic: abstraction.spread.length > 0,
    discarded,
    swap,
  };
}

/** `$A < $B` or `$A.name` says nothing about what is wrong, however often such code was fixed. */
function isSpecific(before: Tree, after: Tree, named: Tree[], isConstrained: boolean): boolean {
  if (named.some((tree) => tree.role === "callee")) return true;
  const remaining = new Set(descendants(after).map((tree) => tree.key));
  if (isMember(before)) return named.some((tree) => !remaining.has(tree.key));
  const [from, to] = [operatorOf(before), operatorOf(after)];
  if (STRICTER_OPERATORS.has(`${from} ${to}`)) return true;
  if (!COMPARES.test(from)) return named.some((tree) => tree.role === "label");
  // An inverted or corrected comparison is one place's logic. Another way to compare is a lesson.
  const isSameWay = before.kind === after.kind && from.includes("is") === to.includes("is");
  return !isSameWay && (isConstrained || named.length > 0);
}

function operatorOf({ children }: Tree): string {
  return children[1]?.key ?? "";
}
