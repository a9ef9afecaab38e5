import { createHash } from "node:crypto";
import { parsePatch, type StructuredPatch } from "diff";
import type { Entry, Files } from "./git.ts";

const CONTEXT_LINES = 3;
const HASH_COMMENTS = /(\.(py|rb|rake|ya?ml|sh|toml|properties|ini)|Gemfile|Makefile|Dockerfile)$/;

/** Two sets of files between which git finds this diff. What the diff does not show is filled with comments. */
export function filesFromDiff(diff: string | Uint8Array): { base: Files; head: Files } {
  const base: Files = {};
  const head: Files = {};
  for (const patch of parsePatch(Buffer.from(diff).toString())) {
    const { before, after } = pathsOf(patch);
    const [old, current] = contentsOf(patch, (before ?? after)!);
    if (after) base[after] ??= null;
    if (before) base[before] = entry(old, patch.oldMode);
    if (before && !patch.isCopy) head[before] ??= null;
    if (after) head[after] = entry(current, patch.newMode);
  }
  return { base, head };
}

function pathsOf({ oldFileName, newFileName, isCreate, isDelete }: StructuredPatch) {
  const path = (name?: string) => (name && name !== "/dev/null" ? name.replace(/^[ab]\//, "") : null);
  return { before: isCreate ? null : path(oldFileName), after: isDelete ? null : path(newFileName) };
}

function entry(content: string, mode = "100644"): Entry {
  const submodule = /^Subproject commit ([0-9a-f]{40})\n$/.exec(content)?.[1];
  return submodule ? { content: submodule, mode: "160000" } : { content, mode };
}

function contentsOf(patch: StructuredPatch, path: string): [string, string] {
  if (patch.isBinary) return [`\0${path} before`, `\0${path} after`];
  // Each line differs from all others, so that git neither aligns hunks anew nor sees renames between files.
  const tag = createHash("sha1").update(path).digest("hex").slice(0, 6);
  const sides: [string[], string[]] = [[], []];
  const [old, current] = sides;
  const fillTo = (length: number) => {
    while (old.length < length) {
      const filler = `${HASH_COMMENTS.test(path) ? "#" : "//"} filler ${tag} ${old.length + 1}\n`;
      for (const side of sides) side.push(filler);
    }
  };
  for (const hunk of patch.hunks) {
    fillTo(hunk.oldStart - 1);
    hunk.lines.forEach((line, index) => {
      const text = line.slice(1) + (hunk.lines[index + 1]?.startsWith("\\") ? "" : "\n");
      if (!/^[+\\]/.test(line)) old.push(text);
      if (!/^[-\\]/.test(line)) current.push(text);
    });
  }
  const last = patch.hunks.at(-1)?.lines.slice(-CONTEXT_LINES) ?? [];
  const goesOn = last.every((line) => line.startsWith(" ")) && !patch.isCreate && !patch.isDelete;
  // Git sees a rename only where most of the file is the same.
  if (goesOn && (patch.isRename || patch.hunks.length === 0))
    fillTo(4 * Math.max(old.length, current.length, 1));
  return [old.join(""), current.join("")];
}
