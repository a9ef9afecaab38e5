import type { SgNode } from "@ast-grep/napi";
import { linesOf, type ParsedExcerpt } from "./changed-source.ts";

const SPECIFIERS = {
  rule: {
    any: [{ kind: "string" }, { kind: "template_string", not: { has: { kind: "template_substitution" } } }],
  },
};

/** The modules that the code imports, re-exports or requires by a fixed name, with the line of each name. */
export function importsIn(excerpt: ParsedExcerpt): { specifier: string; line: number }[] {
  const parsed = excerpt.root
    .findAll(SPECIFIERS)
    .filter(isSpecifier)
    .map((node) => ({ specifier: node.text().slice(1, -1), line: linesOf(node, excerpt).line }));
  return excerpt.isWhole ? parsed : [...parsed, ...importEndings(excerpt)];
}

function isSpecifier(node: SgNode): boolean {
  const parent = node.parent();
  if (parent?.kind() !== "arguments") return parent?.field("source")?.id() === node.id();
  const callee = parent.parent()?.field("function")?.text();
  return callee === "require" || callee === "import";
}

// A hunk may begin in the middle of a long import, which then does not parse as one.
function importEndings({ text, firstLine }: ParsedExcerpt): { specifier: string; line: number }[] {
  return text.split("\n").flatMap((line, index) => {
    const specifier = /^\} from ["']([^"']+)["']/.exec(line)?.[1];
    return specifier ? [{ specifier, line: firstLine + index }] : [];
  });
}
