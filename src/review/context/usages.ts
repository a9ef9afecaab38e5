import type { FileDiff } from "../../diff/file-diff.ts";
import { mapInTurns } from "../../pause.ts";
import { isProse, isTest, skipReasonByName } from "../../repository/path-kinds.ts";
import type { SearchMatch } from "../../repository/snapshot.ts";
import { whenRefused } from "../../repository/snapshot.ts";
import { shorten } from "../../text/phrases.ts";
import type { Workspace } from "../workspace.ts";
import { definedName, isDistinctive } from "./definitions.ts";

const MAX_NAMES = 12;
const USES_PER_NAME = 3;
const MAX_MATCHES = 400;

export interface Usage extends SearchMatch {
  name: string;
}

/** A few places that use what each file changed or removed, by that file's path. */
export async function findUsages(
  edits: { file: FileDiff; functions: string[] }[],
  workspace: Workspace,
): Promise<Map<string, Usage[]>> {
  const head = workspace.request.revisions?.head;
  const code = edits.filter(({ file }) => !isTest(file.path) && !isProse(file.path));
  // A changed signature breaks callers more often than a changed body, so those names come first.
  const owners = new Map<string, string>();
  for (const [name, path] of [
    ...code.flatMap(({ file }) => namesOn(file, "removed").map((name) => [name, file.path] as const)),
    ...code.flatMap(({ file, functions }) => {
      const fresh = namesOn(file, "added");
      return functions.filter((name) => !fresh.includes(name)).map((name) => [name, file.path] as const);
    }),
  ]) {
    if (owners.size < MAX_NAMES && isDistinctive(name) && !owners.has(name)) owners.set(name, path);
  }
  const usages = new Map<string, Usage[]>();
  if (!head || owners.size === 0) return usages;

  const matches = await head
    .search([...owners.keys()], { wholeWord: true, maxMatches: MAX_MATCHES })
    .catch(whenRefused([]));
  const useful = (await mapInTurns(matches, (match) => (isWorthShowing(match, workspace) ? match : [])))
    .flat()
    .sort((a, b) => Number(isTest(a.path)) - Number(isTest(b.path)));
  for (const [name, path] of owners) {
    const uses = useful.filter(
      ({ text }) => text.includes(name) && text.split(/[^\w$]+/).includes(name) && definedName(text) !== name,
    );
    for (const use of uses.slice(0, USES_PER_NAME)) {
      const text = shorten((await workspace.mask(use.text, use.path)).trim(), 160);
      usages.set(path, [...(usages.get(path) ?? []), { ...use, name, text }]);
    }
  }
  return usages;
}

function namesOn(file: FileDiff, kind: "added" | "removed"): string[] {
  return file.hunks.flatMap(({ lines }) =>
    lines.flatMap((line) => (line.kind === kind && definedName(line.text)) || []),
  );
}

function isWorthShowing({ path, line, text }: SearchMatch, { files, request }: Workspace): boolean {
  const shown = files.get(path)?.hunks.some(({ lines }) => lines.some(({ newLine }) => newLine === line));
  return (
    !shown &&
    !isProse(path) &&
    !/^\s*(import\b|from \S+ import\b|\/\/|#|\*)/.test(text) &&
    !request.config.forPath(path).ignored &&
    skipReasonByName(path) === null
  );
}
