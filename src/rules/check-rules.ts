import pLimit from "p-limit";
import type { FileDiff } from "../diff/file-diff.ts";
import { createFinding, type Finding } from "../findings/finding.ts";
import { createPause } from "../pause.ts";
import type { Snapshot } from "../repository/snapshot.ts";
import { counted } from "../text/phrases.ts";
import { numbersFrom, shownLines } from "./checks/changed-source.ts";
import type { RuleHit } from "./checks/hit.ts";
import { createRegexChecker } from "./checks/regex-hits.ts";
import { createSyntaxChecker } from "./checks/syntax-hits.ts";
import { MASK } from "./evidence/secret.ts";
import type { Rule } from "./rule.ts";
import { ruleAppliesTo } from "./scope.ts";

export const MAX_HITS_PER_RULE = 100;
/** Files that are read together share their git processes. */
const CONCURRENT_FILES = 32;

export interface RuleCheckRequest {
  /** With secrets masked. Findings quote these lines and no others. */
  files: FileDiff[];
  head: Snapshot | null;
  rulesFor(path: string): Rule[];
}

/** Runs the regex, AST and boundary rules over a change's added lines. `notices` say what was left out. */
export async function checkRules({
  files,
  head,
  rulesFor,
}: RuleCheckRequest): Promise<{ findings: Finding[]; notices: string[] }> {
  const notices = new Set<string>();
  const notify = (notice: string): void => void notices.add(notice);
  const pause = createPause();
  const checkRegexes = createRegexChecker(notify, pause);
  const checkSyntax = createSyntaxChecker(head, notify, pause);

  const changed = files.filter((file) =>
    file.hunks.some(({ lines }) => lines.some(({ kind }) => kind === "added")),
  );
  const hitsByFile = await pLimit(CONCURRENT_FILES).map(changed, async (file) => {
    await pause();
    const rules = rulesFor(file.path).filter((rule) => ruleAppliesTo(rule, file.path));
    const hits = [...(await checkRegexes(file, rules)), ...(await checkSyntax(file, rules))];
    const distinct = new Map(hits.map((hit) => [`${hit.line} ${hit.rule.id}`, hit]));
    return [...distinct.values()].sort((a, b) => a.line - b.line).map((hit) => ({ ...hit, file }));
  });

  const findings = [...Map.groupBy(hitsByFile.flat(), ({ rule }) => rule.id)].flatMap(([id, hits]) => {
    if (hits.length > MAX_HITS_PER_RULE)
      notify(
        `Rule ${id} matched in ${counted(hits.length, "place")}. Only the first ${MAX_HITS_PER_RULE} count.`,
      );
    return hits.slice(0, MAX_HITS_PER_RULE).map(toFinding);
  });
  return { findings, notices: [...notices].sort() };
}

function toFinding({ rule, file, line, endLine, suggestion, detail }: RuleHit & { file: FileDiff }): Finding {
  const shown = shownLines(file);
  const quote = numbersFrom(line, endLine)
    .map((number) => shown.get(number)?.text)
    .join("\n");
  return createFinding({
    path: file.path,
    line,
    endLine,
    quote,
    severity: rule.severity,
    category: rule.category,
    title: rule.title,
    message: detail ? `${rule.message}\n\n${detail}` : rule.message,
    // One click would commit the mask in place of the value.
    suggestion: suggestion === quote || suggestion?.includes(MASK) ? null : suggestion,
    source: "rule",
    ruleId: rule.id,
    blocking: rule.mode === "enforce",
  });
}
