import { posix } from "node:path";
import { isTest } from "../../repository/path-kinds.ts";
import type { Excerpt } from "./excerpts.ts";

/** Packs excerpts, given riskiest first, into batches of at most `limit` tokens, keeping related files together. */
export function batch(excerpts: Excerpt[], limit: number): Excerpt[][] {
  const batches: Excerpt[][] = [];
  let used = Number.POSITIVE_INFINITY;
  const makeRoomFor = (tokens: number): void => {
    if (used + tokens <= limit) return;
    batches.push([]);
    used = 0;
  };
  for (const group of relatedGroups(excerpts)) {
    const size = tokensOf(group);
    if (size <= limit) makeRoomFor(size);
    for (const excerpt of group) {
      makeRoomFor(excerpt.tokens);
      batches.at(-1)?.push(excerpt);
      used += excerpt.tokens;
    }
  }
  return batches;
}

export function tokensOf(excerpts: Excerpt[]): number {
  return excerpts.reduce((sum, { tokens }) => sum + tokens, 0);
}

/** Files of one folder belong together, and a test belongs with the file that it is named after. */
function relatedGroups(excerpts: Excerpt[]): Excerpt[][] {
  const sourceFolders = new Map(
    excerpts
      .map(({ file }) => file.path)
      .filter((path) => !isTest(path))
      .map((path) => [stemOf(path), posix.dirname(path)]),
  );
  const folderOf = ({ file: { path } }: Excerpt): string =>
    (isTest(path) ? sourceFolders.get(stemOf(path)) : undefined) ?? posix.dirname(path);
  return [...Map.groupBy(excerpts, folderOf).values()];
}

function stemOf(path: string): string {
  return (posix.basename(path).split(".")[0] ?? "").replace(/^test_|_(test|spec)$|Tests?$/, "").toLowerCase();
}
