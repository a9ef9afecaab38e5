import { posix } from "node:path";
import type { FileDiff, Hunk } from "../../diff/file-diff.ts";
import { estimateTokens } from "../../models/tokens.ts";
import { paragraphs } from "../../text/phrases.ts";
import { skipReason } from "../plan/skip-list.ts";
import { formatFile, tagged } from "../prompts/format.ts";
import type { Workspace } from "../workspace.ts";
import { isCompound, isDistinctive } from "./definitions.ts";

const MAX_NAMED_FILES = 30;
const MAX_SEARCHED_FILES = 100;

/** Names the changed files that a prompt leaves out, the nearest first, so that no reader takes them for forgotten. */
export function alsoChanged(shown: string[], workspace: Workspace, room: number): string | false {
  const others = othersNear(shown, workspace);
  let left = room;
  const names = others
    .slice(0, MAX_NAMED_FILES)
    .map(({ path, status }) => `${JSON.stringify(path)} (${status})`)
    .filter((name) => {
      left -= estimateTokens(name);
      return left >= 0;
    });
  const more = others.length > names.length ? [`and ${others.length - names.length} more`] : [];
  return others.length > 0 && tagged("also_changed", [...names, ...more].join("\n"));
}

/**
 * The hunks elsewhere in the change that a claim speaks of, by an identifier or a file's name, within `room` tokens.
 * Without them, a true claim about two places looks like a guess.
 */
export function relatedHunks(
  claim: { path: string; text: string },
  isShown: (hunk: Hunk) => boolean,
  workspace: Workspace,
  room: number,
): { text: string; paths: string[] } {
  const words = new Set(claim.text.match(/[\w$]+/g));
  const identifiers = [...words].filter(
    (word) => isCompound(word) || (isDistinctive(word) && claim.text.includes(`\`${word}`)),
  );
  const own = workspace.files.get(claim.path) ?? [];
  const others = othersNear([claim.path], workspace)
    .slice(0, MAX_SEARCHED_FILES)
    .filter((file) => !skipReason(file));
  const ranked = [own, others].flat().flatMap((file) => {
    const named = file !== own && claim.text.includes(posix.basename(file.path));
    return file.hunks.flatMap((hunk) => {
      if (file === own && isShown(hunk)) return [];
      const mentions = identifiers.filter((word) =>
        hunk.lines.some(({ text }) => text.includes(word)),
      ).length;
      return named || mentions > 0 ? { file, hunk, weight: mentions + Number(named) } : [];
    });
  });
  let left = room;
  const chosen = ranked
    .sort((a, b) => b.weight - a.weight)
    .flatMap(({ file, hunk }) => {
      const text = left > 0 ? formatFile(file, [hunk]) : "";
      if (text === "" || estimateTokens(text) > left) return [];
      left -= estimateTokens(text);
      return { text, path: file.path };
    });
  return { text: paragraphs(...chosen.map(({ text }) => text)), paths: chosen.map(({ path }) => path) };
}

function othersNear(paths: string[], { files, request }: Workspace): FileDiff[] {
  const shown = new Set(paths);
  const folders = new Set(paths.map(folderOf));
  const others = [...files.values()].filter(
    ({ path }) => !shown.has(path) && !request.config.forPath(path).ignored,
  );
  const { near = [], far = [] } = Object.groupBy(others, ({ path }) =>
    folders.has(folderOf(path)) ? "near" : "far",
  );
  return [...near, ...far];
}

function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf("/") + 1);
}
