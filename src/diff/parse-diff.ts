import { isUtf8 } from "node:buffer";
import { parsePatch, type StructuredPatch, type StructuredPatchHunk } from "diff";
import { mapInTurns } from "../pause.ts";
import { decodeSource, encodingOf } from "../text/decode.ts";
import { formatBytes } from "../text/phrases.ts";
import type { DiffLine, FileDiff, Hunk } from "./file-diff.ts";

export const MAX_DIFF_BYTES = 100 * 2 ** 20;
export const MAX_PATCH_BYTES = 2 * 2 ** 20;

const DAMAGED = { reason: "its patch is cut off or malformed", unread: true };
const REPEATED = {
  reason: "the diff holds several patches for it; make one of the whole change with `git diff`",
  unread: true,
};
const TOO_LARGE = {
  reason: `its patch is over ${formatBytes(MAX_PATCH_BYTES)}`,
  unread: true,
  oversized: true,
};

/** Reads a unified diff. A file whose patch cannot be read is listed with the reason and does not affect the rest. */
export function parseDiff(diff: Uint8Array | string): FileDiff[] {
  return onePerPath(sectionsOf(diff).flatMap(parseSection));
}

/** `parseDiff` for a process that has other requests to answer meanwhile. */
export async function parseDiffInTurns(diff: Uint8Array | string): Promise<FileDiff[]> {
  return onePerPath((await mapInTurns(sectionsOf(diff), parseSection)).flat());
}

// Git shows a change of type, such as a file that became a link, as a removal and an addition. Any other
// repeat comes from a series of commits, whose patches number different versions of the file.
function onePerPath(files: FileDiff[]): FileDiff[] {
  const byPath = new Map<string, FileDiff>();
  for (const file of files) {
    const earlier = byPath.get(file.path);
    if (!earlier) byPath.set(file.path, file);
    else if (earlier.status === "removed" && file.status === "added") {
      const hunks = file.absence ? [] : [...earlier.hunks, ...file.hunks];
      byPath.set(file.path, { ...file, status: "modified", hunks });
    } else byPath.set(file.path, { ...earlier, hunks: [], absence: REPEATED, commentable: false });
  }
  return [...byPath.values()];
}

function sectionsOf(diff: Uint8Array | string): string[] {
  const text = typeof diff === "string" ? diff.replaceAll("\r\n", "\n") : decodeDiff(diff);
  return text
    .split("\ndiff --git ")
    .map(
      (piece, index, { length }) =>
        `${index > 0 ? "diff --git " : ""}${piece}${index < length - 1 ? "\n" : ""}`,
    );
}

/** Reads hunks without file headers, as GitHub's file list gives them. Throws on a cut-off hunk. */
export function parseHunks(patch: string): Hunk[] {
  return parsePatch(patch).flatMap((file) => file.hunks.map(numberLines));
}

// Git copies each file's bytes as they are, so one diff can mix encodings.
function decodeDiff(bytes: Uint8Array): string {
  if (encodingOf(bytes) !== "windows-1252") return decodeSource(bytes);
  const legacy = new TextDecoder("windows-1252");
  const decodeLine = (line: string): string => {
    const raw = Buffer.from(line, "latin1");
    return isUtf8(raw) ? raw.toString() : legacy.decode(raw);
  };
  return Buffer.from(bytes)
    .toString("latin1")
    .replace(/(?<![^\n])[^\n]*[\x80-\xff][^\n]*/g, decodeLine)
    .replace(/^\ufeff/, "")
    .replaceAll("\r\n", "\n");
}

function parseSection(section: string): FileDiff[] {
  if (section.length > MAX_PATCH_BYTES && section.startsWith("diff --git "))
    return headerOnly(section, TOO_LARGE);
  try {
    // `git format-patch` ends with a signature, whose first line looks like a deletion.
    return toFiles(
      parsePatch(section.replace(/\n-- \n\d[^\n]*\n+(From [0-9a-f]{40} [\s\S]*)?$/, "\n")),
      section,
    );
  } catch {
    return parseOneByOne(section);
  }
}

// A diff that git did not write has only its `---` and `+++` lines to tell the files apart.
function parseOneByOne(section: string): FileDiff[] {
  const parts = section.startsWith("diff --git ") ? [] : section.split(/(?<=\n)(?=--- .*\n\+\+\+ .*\n@@ )/);
  return parts.length > 1 ? parts.flatMap(parseSection) : headerOnly(section, DAMAGED);
}

function headerOnly(section: string, absence: FileDiff["absence"]): FileDiff[] {
  const [header = ""] = section.slice(0, 65_536).split(/^@@/m, 1);
  const fileNames = /^--- .*\n\+\+\+ .*/m.exec(header)?.[0] ?? "";
  const readable = header.replace(/^(---|\+\+\+)\s[\s\S]*/m, () => fileNames);
  return toFiles(parsePatch(readable), header).map((file) => ({ ...file, absence }));
}

function toFiles(patches: StructuredPatch[], section: string): FileDiff[] {
  return patches.flatMap((patch): FileDiff[] => {
    const [before, after] = pathsOf(patch);
    const path = after ?? before;
    if (!path) return [];
    const status = statusOf(patch, before, after);
    const hunks = patch.hunks.map(numberLines);
    return [
      {
        path,
        previousPath: status === "renamed" ? before : null,
        status,
        hunks,
        absence: hunks.length > 0 ? null : absenceOf(patch, status, section),
        commentable: hunks.length > 0,
      },
    ];
  });
}

function pathsOf({ oldFileName, newFileName }: StructuredPatch): [string | null, string | null] {
  const [before = null, after = null] = [oldFileName, newFileName].map((name) =>
    name && name !== "/dev/null" ? name : null,
  );
  // The prefixes are `a/` and `b/`, other letters under `diff.mnemonicPrefix`, and absent under `--no-prefix`.
  const prefixed =
    before !== after && [before, after].every((name) => name === null || /^[abciow12]\//.test(name));
  const strip = (name: string | null): string | null => (prefixed ? name?.slice(2) : name) ?? null;
  return [strip(before), strip(after)];
}

function statusOf(patch: StructuredPatch, before: string | null, after: string | null): FileDiff["status"] {
  if (patch.isCreate || patch.isCopy || before === null) return "added";
  if (patch.isDelete || after === null) return "removed";
  return patch.isRename ? "renamed" : "modified";
}

function absenceOf(patch: StructuredPatch, status: FileDiff["status"], section: string): FileDiff["absence"] {
  const nothingToRead = (reason: string): FileDiff["absence"] => ({ reason, unread: false });
  if (patch.isBinary || section.includes("\nGIT binary patch\n")) return nothingToRead("binary file");
  if (/^--- /m.test(section)) return DAMAGED;
  if (status === "renamed") return nothingToRead("renamed without changes");
  if (patch.isCopy) return nothingToRead("copied without changes");
  if (status !== "modified") return nothingToRead("empty file");
  return patch.oldMode !== patch.newMode ? nothingToRead("only its mode changed") : DAMAGED;
}

function numberLines(hunk: StructuredPatchHunk): Hunk {
  let { oldStart: oldLine, newStart: newLine } = hunk;
  const lines: DiffLine[] = [];
  for (const raw of hunk.lines) {
    const text = raw.slice(1).replace(/\r$/, "");
    if (raw.startsWith("+")) lines.push({ kind: "added", text, oldLine: null, newLine: newLine++ });
    else if (raw.startsWith("-")) lines.push({ kind: "removed", text, oldLine: oldLine++, newLine: null });
    else if (!raw.startsWith("\\"))
      lines.push({ kind: "context", text, oldLine: oldLine++, newLine: newLine++ });
  }
  return { lines };
}
