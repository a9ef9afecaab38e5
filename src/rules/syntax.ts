import { createRequire } from "node:module";
import { posix } from "node:path";
import type { SgRoot } from "@ast-grep/napi";
import type { RuleLanguage } from "./rule.ts";

const require = createRequire(import.meta.url);

/** Each language's file extensions, with the grammar that reads them. The usual one comes first. */
const GRAMMARS: Record<RuleLanguage, Record<string, string>> = {
  typescript: { ".ts": "TypeScript", ".tsx": "Tsx", ".mts": "TypeScript", ".cts": "TypeScript" },
  javascript: { ".js": "JavaScript", ".jsx": "JavaScript", ".mjs": "JavaScript", ".cjs": "JavaScript" },
  python: { ".py": "python", ".pyi": "python" },
  go: { ".go": "go" },
  java: { ".java": "java" },
  ruby: { ".rb": "ruby", ".rake": "ruby", ".gemspec": "ruby" },
  rust: { ".rs": "rust" },
};
const PACKAGED_GRAMMARS = ["python", "go", "java", "ruby", "rust"];

const BY_EXTENSION = new Map(
  Object.entries(GRAMMARS).flatMap(([language, grammars]) =>
    Object.entries(grammars).map(([extension, grammar]) => [
      extension,
      { language: language as RuleLanguage, grammar },
    ]),
  ),
);

export function languageOf(path: string): RuleLanguage | null {
  return BY_EXTENSION.get(posix.extname(path).toLowerCase())?.language ?? null;
}

/** One file extension for each of the language's grammars, such as `.ts` and `.tsx`. */
export function dialectsOf(language: RuleLanguage): string[] {
  const grammars = Object.values(GRAMMARS[language]);
  return Object.keys(GRAMMARS[language]).filter(
    (_, index) => grammars.indexOf(grammars[index] ?? "") === index,
  );
}

/** Null where the file is in none of the rule languages. Broken code parses, with `ERROR` nodes. */
export function parseSource(path: string, text: string): SgRoot | null {
  const grammar = BY_EXTENSION.get(posix.extname(path).toLowerCase())?.grammar;
  if (!grammar) return null;
  const astGrep: typeof import("@ast-grep/napi") = require("@ast-grep/napi");
  try {
    return astGrep.parse(grammar, text);
  } catch (error) {
    if (!PACKAGED_GRAMMARS.includes(grammar)) throw error;
    // ast-grep honours only the first registration of a process, so that one must name every grammar.
    astGrep.registerDynamicLanguage(
      Object.fromEntries(PACKAGED_GRAMMARS.map((name) => [name, require(`@ast-grep/lang-${name}`)])),
    );
    return astGrep.parse(grammar, text);
  }
}
