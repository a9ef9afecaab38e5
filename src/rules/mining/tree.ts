import type { SgNode } from "@ast-grep/napi";

/**
 * What a node is to a pattern. A `callee` or `label` says what the code does and is kept;
 * a `variable`, `literal` or `expression` is a value, which may become a metavariable.
 */
export type Role = "token" | "structure" | "callee" | "label" | "variable" | "literal" | "expression";

/** A syntax node as plain data, without comments and optional punctuation. */
export interface Tree {
  kind: string;
  role: Role;
  start: number;
  end: number;
  /** Equal for code that differs only in layout, quotes or brackets. */
  key: string;
  broken: boolean;
  children: Tree[];
}

const STRING = /^(string|template_string|\w*string_literal|concatenated_string)$/;
const LITERAL = /^(number|integer|float|regex|true|false|null|nil|none|undefined|simple_symbol)$|_literal$/;
const COMPOUND_LITERAL = /^(composite|func|class)_literal$/;
const ARGUMENTS = /^(arguments|argument_list|token_tree)$/;
const STRUCTURE = /^(arguments|argument_list|token_tree|expression_list|optional_chain)$|parameters$|type/;
const KEYWORD_ARGUMENT = /^(keyword_argument|pair|keyed_element)$/;
const MEMBER = /^(member_expression|attribute|selector_expression|field_expression|field_access)$/;
const CALL = /^(call|call_expression|new_expression|\w+_invocation|object_creation_expression)$/;
const ACCESSORS = new Set([".", "?.", "&.", "::"]);

export const isString = (tree: Tree): boolean => STRING.test(tree.kind);
export const isArguments = (tree: Tree): boolean => ARGUMENTS.test(tree.kind);
export const isKeywordArgument = (tree: Tree): boolean => KEYWORD_ARGUMENT.test(tree.kind);
export const isMember = (tree: Tree): boolean => MEMBER.test(tree.kind);
export const isCall = (tree: Tree): boolean => CALL.test(tree.kind);
export const isLeaf = (tree: Tree): boolean => tree.children.length === 0;
export const isValue = ({ role }: Tree): boolean =>
  role === "variable" || role === "literal" || role === "expression";

export function readTree(node: SgNode, source: string, kind = String(node.kind())): Tree {
  const range = node.range();
  const [start, end] = [range.start.index, range.end.index];
  const text = source.slice(start, end);
  const isLiteral = STRING.test(kind) || (LITERAL.test(kind) && !COMPOUND_LITERAL.test(kind));
  const children = isLiteral ? [] : readChildren(node, source);
  const tree: Tree = { kind, role: "expression", start, end, key: text, broken: kind === "ERROR", children };

  if (children.length === 0) {
    if (STRING.test(kind)) tree.key = text.replace(/^'(.*)'$/s, '"$1"');
    if (isLiteral || text === "NaN") tree.role = "literal";
    else if (STRUCTURE.test(kind) || !node.isNamed()) tree.role = /type_id/.test(kind) ? "label" : "token";
    else tree.role = "variable";
    return tree;
  }
  if (STRUCTURE.test(kind)) tree.role = "structure";
  assignNames(tree);
  tree.broken ||= children.some((child) => child.broken);
  const inner = kind === "parenthesized_expression" && children.length === 3 ? children[1] : undefined;
  tree.key = inner?.key ?? `‹${children.map((child) => child.key).join(" ")}›`;
  return tree;
}

function readChildren(node: SgNode, source: string): Tree[] {
  return node.children().flatMap((child) => {
    const kind = String(child.kind());
    return kind === "," || kind === ";" || kind === "\n" || kind.endsWith("comment")
      ? []
      : [readTree(child, source, kind)];
  });
}

// The seven grammars name their fields differently, but they agree on the order of the parts.
function assignNames(parent: Tree): void {
  parent.children.forEach((child, index) => {
    if (!isValue(child)) return;
    const previous = parent.children[index - 1];
    const next = parent.children[index + 1];
    const isSelected = previous !== undefined && ACCESSORS.has(previous.key.replace(/[‹›]/g, ""));
    const isCalled = next ? isArguments(next) || /^(!|type_arguments)$/.test(next.kind) : false;
    if (isCall(parent) && (isCalled || isSelected)) markCallee(child);
    else if (isSelected || next?.key === "::" || (index === 0 && isKeywordArgument(parent))) {
      child.role = "label";
    }
  });
}

function markCallee(tree: Tree): void {
  tree.role = "callee";
  const name = tree.children.at(-1);
  if (name?.role === "label") name.role = "callee";
}

export function descendants(tree: Tree): Tree[] {
  return [tree, ...tree.children.flatMap(descendants)];
}
