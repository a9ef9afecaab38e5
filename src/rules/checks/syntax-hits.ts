import pLimit from "p-limit";
import type { FileDiff } from "../../diff/file-diff.ts";
import type { Snapshot } from "../../repository/snapshot.ts";
import { formatBytes } from "../../text/phrases.ts";
import type { Rule } from "../rule.ts";
import { languageOf } from "../syntax.ts";
import { astHits, isTooDeep, MAX_SYNTAX_DEPTH } from "./ast.ts";
import { matcherFor } from "./ast-matcher.ts";
import { createImportResolver, type ImportResolver, isForbidden } from "./boundary.ts";
import {
  hunkExcerpts,
  MAX_SOURCE_BYTES,
  type ParsedExcerpt,
  readExcerpts,
  shownLines,
} from "./changed-source.ts";
import type { Checker, Hit, RuleHit } from "./hit.ts";
import { importsIn } from "./imports.ts";
import { parseWeighed } from "./parse-weighed.ts";
import { meetsAll, meetsAny, type Needs, needsOf, searchable } from "./prefilter.ts";

const IMPORT_NEEDS: Needs = [["import", "require", "from"]];

/** Runs AST and boundary rules. A file is read and parsed only if it holds the words that some rule names. */
export function createSyntaxChecker(
  head: Snapshot | null,
  notify: (notice: string) => void,
  pause: () => Promise<void>,
): Checker {
  // Files arrive from git in batches. Taken one at a time, they leave room for a pause between them.
  const inTurn = pLimit(1);
  const resolve = createImportResolver(head, notify);
  const known = new Map<Rule, Needs>();
  const needsFor = (rule: Rule): Needs => {
    const { check } = rule;
    const needs =
      known.get(rule) ?? (check.kind === "ast" ? needsOf(check.rule, check.constraints) : IMPORT_NEEDS);
    known.set(rule, needs);
    return needs;
  };

  return async (file, allRules) => {
    const rules = allRules.filter(({ check }) => check.kind === "ast" || check.kind === "boundary");
    const language = languageOf(file.path);
    if (!language || rules.length === 0) return [];
    const changedText = hunkExcerpts(file)
      .map(({ text }) => searchable(`${text}\n`))
      .join("");
    const candidates = rules.filter((rule) => meetsAny(needsFor(rule), changedText));
    if (candidates.length === 0) return [];

    const { excerpts, refusal } = await readExcerpts(file, head);
    if (refusal) notify(`AST rules saw only the changed parts of ${file.path}: ${refusal}`);
    return inTurn(async () => {
      await pause();
      const shown = shownLines(file);
      const hits: RuleHit[] = [];
      for (const excerpt of excerpts) {
        const words = searchable(excerpt.text);
        const possible = candidates.filter((rule) => meetsAll(needsFor(rule), words));
        if (possible.length === 0) continue;
        if (excerpt.text.length > MAX_SOURCE_BYTES) {
          notify(`AST rules skipped ${file.path}: its change is over ${formatBytes(MAX_SOURCE_BYTES)}.`);
          continue;
        }
        const root = parseWeighed(file.path, excerpt.text);
        if (!root) continue;
        const parsed = { ...excerpt, root };
        if (isTooDeep(root)) {
          notify(`AST rules skipped ${file.path}: its code is nested over ${MAX_SYNTAX_DEPTH} levels deep.`);
          continue;
        }
        for (const rule of possible) {
          const found =
            rule.check.kind === "ast"
              ? astHits(parsed, matcherFor(rule.check, language), rule.fix, shown)
              : await boundaryHits(parsed, rule, file, resolve);
          for (const hit of found) hits.push({ ...hit, rule });
        }
      }
      return hits;
    });
  };
}

async function boundaryHits(
  excerpt: ParsedExcerpt,
  rule: Rule,
  file: FileDiff,
  resolve: ImportResolver,
): Promise<Hit[]> {
  if (rule.check.kind !== "boundary") return [];
  const shown = shownLines(file);
  const hits: Hit[] = [];
  for (const { specifier, line } of importsIn(excerpt)) {
    // A name that the diff does not show has a masked secret in it, which must not be repeated.
    if (shown.get(line)?.kind !== "added" || !shown.get(line)?.text.includes(specifier)) continue;
    const target = await resolve(file.path, specifier);
    if (isForbidden(rule, rule.check.forbidden, target))
      hits.push({ line, endLine: line, suggestion: null, detail: `This line imports \`${target.name}\`.` });
  }
  return hits;
}
