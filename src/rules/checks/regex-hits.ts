import type { RE2JS } from "re2js";
import { addedLines } from "../../diff/file-diff.ts";
import { counted } from "../../text/phrases.ts";
import type { Rule } from "../rule.ts";
import type { Checker, RuleHit } from "./hit.ts";
import { meetsAll, type Needs, regexNeeds, searchable } from "./prefilter.ts";
import { applyRegexFix, compileRegex, MAX_LINE_LENGTH } from "./regex.ts";

/** Runs regex rules. A pattern is compiled only once a line holds the words that it names. */
export function createRegexChecker(notify: (notice: string) => void, pause: () => Promise<void>): Checker {
  const prepared = new Map<Rule, { needs: Needs; regex?: RE2JS }>();
  return async (file, rules) => {
    const lines = addedLines(file).map((added) => ({ ...added, words: searchable(added.text) }));
    const hits: RuleHit[] = [];
    for (const rule of rules) {
      const { check, fix } = rule;
      if (check.kind !== "regex") continue;
      const search = prepared.get(rule) ?? { needs: regexNeeds(check.pattern) };
      prepared.set(rule, search);
      for (const { line, text, words } of lines) {
        if (!meetsAll(search.needs, words)) continue;
        if (text.length > MAX_LINE_LENGTH) {
          notify(
            `Regex rules skipped lines of over ${counted(MAX_LINE_LENGTH, "character")} in ${file.path}.`,
          );
          continue;
        }
        await pause();
        search.regex ??= compileRegex(check);
        if (!search.regex.test(text)) continue;
        const suggestion = fix === null ? null : applyRegexFix(search.regex, text, fix);
        hits.push({ rule, line, endLine: line, suggestion });
      }
    }
    return hits;
  };
}
