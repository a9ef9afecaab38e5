import { descendants, isArguments, isKeywordArgument, isLeaf, isValue, type Tree } from "./tree.ts";

/** Which parts of the faulty code become metavariables. */
export interface Abstraction {
  holes: Map<Tree, string>;
  /** A metavariable's name by the key of its code, so that equal code shares one. */
  names: Map<string, string>;
  constraints: Record<string, string>;
  /** Arguments that one `$$$ARGS` stands for. */
  spread: Tree[];
}

interface Template {
  /** In ast-grep's syntax. */
  text: string;
  /** Leaves out layout, the names of a callback's parameters and the values of added options. */
  key: string;
  /** The leaves that stayed as they are. */
  kept: Tree[];
}

const CALLBACK = /^(arrow_function|function_expression|lambda|lambda_expression|closure_expression|block)$/;

export function metavariableFor({ holes, names }: Abstraction, tree: Tree): string {
  const name = names.get(tree.key) ?? String.fromCharCode(65 + names.size);
  names.set(tree.key, name);
  holes.set(tree, name);
  return name;
}

/** Null where the code cannot be written as a template. */
export function renderTemplate(
  root: Tree,
  source: string,
  { holes, names, spread }: Abstraction,
  side: "pattern" | "fix",
): Template | null {
  const parameters = side === "fix" ? callbackParameters(root) : [];
  const kept: Tree[] = [];
  const keys: string[] = [];
  let text = "";
  let position = root.start;
  let spreadCount = 0;

  const write = (start: number, end: number, piece: string, key: string): void => {
    const gap = tidyGap(source.slice(position, start), piece);
    text += (gap === " " && /[([]$/.test(text) ? "" : gap) + piece;
    keys.push(key);
    position = end;
  };
  const visit = (tree: Tree, isOptionValue: boolean): void => {
    const parameter = tree.role === "variable" ? parameters.indexOf(tree.key) : -1;
    const name = side === "pattern" ? holes.get(tree) : isValue(tree) && parameter < 0 && names.get(tree.key);
    if (name) write(tree.start, tree.end, `$${name}`, `$${name}`);
    else if (isLeaf(tree)) {
      const isSetting = side === "fix" && isOptionValue && /^\d/.test(tree.key);
      const key = parameter >= 0 ? `#${parameter}` : isSetting ? "#number" : tree.key;
      write(tree.start, tree.end, source.slice(tree.start, tree.end), key);
      kept.push(tree);
    } else {
      const run = isArguments(tree) ? findRun(tree.children, spread) : [];
      for (const child of tree.children) {
        if (child === run[0]) {
          write(child.start, run.at(-1)?.end ?? child.end, "$$$ARGS", "$$$");
          spreadCount += 1;
        } else if (!run.includes(child)) visit(child, isKeywordArgument(tree));
      }
    }
  };
  visit(root, false);

  // ast-grep has no way to escape text that looks like a metavariable.
  if (kept.some((tree) => /\$[A-Z_$]/.test(tree.key))) return null;
  return spread.length > 0 && spreadCount !== 1 ? null : { text, key: keys.join(" "), kept };
}

/** Puts a wrapped call on one line, without its comments and trailing comma. */
function tidyGap(gap: string, next: string): string {
  const bare = gap.replace(/\/\*.*?\*\/|(\/\/|#)[^\n]*/gs, "");
  if (!bare.includes("\n")) return bare;
  if (/^[.)\]]|^\?\./.test(next)) return "";
  return `${next === "}" ? bare.replace(",", "").trim() : bare.trim()} `;
}

function findRun(children: Tree[], wanted: Tree[]): Tree[] {
  const start = children.findIndex((_, at) => wanted.every(({ key }, i) => children[at + i]?.key === key));
  return start < 0 ? [] : children.slice(start, start + wanted.length);
}

function callbackParameters(root: Tree): string[] {
  return descendants(root)
    .filter((tree) => CALLBACK.test(tree.kind))
    .flatMap(({ kind, children }) => {
      const list = children.find((child) => child.kind.endsWith("parameters"));
      const only = kind !== "block" && children[0]?.role === "variable" ? children.slice(0, 1) : [];
      return list ? descendants(list).filter((tree) => tree.role === "variable") : only;
    })
    .map((tree) => tree.key);
}
