import { git } from "./git.ts";

/** One entry of GitHub's file list. */
export interface ChangedFile {
  sha: string;
  filename: string;
  previous_filename?: string;
  status: string;
  additions: number;
  deletions: number;
  changes: number;
  patch?: string;
}

export type DiffSide = "LEFT" | "RIGHT";

const MAX_PATCH_LINES = 20_000;
const MAX_PATCH_BYTES = 500_000;
// Past this size GitHub does not even count the lines, and the file looks like a binary one.
const MAX_COUNTED_BYTES = 5 * 2 ** 20;

const STATUSES: Record<string, string> = {
  A: "added",
  D: "removed",
  M: "modified",
  R: "renamed",
  T: "changed",
};

/** What `head` changes since it left `base`. */
export function changedFiles(dir: string, base: string, head: string): ChangedFile[] {
  const output = git(dir, ["diff", "--raw", "-z", "--patch", "--no-abbrev", "-M", `${base}...${head}`]);
  const split = output.indexOf("\0\0");
  if (split < 0) return [];
  const fields = output.slice(0, split).split("\0").values();
  const sections = output
    .slice(split + 2)
    .split(/(?<=\n)(?=diff --git )/)
    .values();
  const files: ChangedFile[] = [];
  for (const record of fields) {
    const [, , before, after, [letter]] = record.split(" ") as [string, string, string, string, string];
    const previous = letter === "R" ? fields.next().value : undefined;
    // Git prints a change of type as a deletion and a creation.
    if (letter === "T") sections.next();
    files.push({
      sha: letter === "D" ? before : after,
      filename: fields.next().value!,
      previous_filename: previous,
      status: letter === "M" && before === after ? "changed" : STATUSES[letter!]!,
      ...patchFields(sections.next().value!),
    });
  }
  return files;
}

function patchFields(section: string) {
  const start = section.indexOf("\n@@ ");
  if (start < 0 || section.length > MAX_COUNTED_BYTES) return { additions: 0, deletions: 0, changes: 0 };
  const patch = section.slice(start + 1, -1);
  const additions = patch.match(/\n\+/g)?.length ?? 0;
  const deletions = patch.match(/\n-/g)?.length ?? 0;
  const shown = additions + deletions <= MAX_PATCH_LINES && patch.length <= MAX_PATCH_BYTES;
  return { additions, deletions, changes: additions + deletions, patch: shown ? patch : undefined };
}

/** The lines of one side that can carry a comment. Written apart from the product's parser, which it checks. */
export function patchLines(file: ChangedFile | undefined, side: DiffSide) {
  const lines = new Map<number, { hunk: number; text: string }>();
  let [hunk, number] = [0, 0];
  for (const text of file?.patch?.split("\n") ?? []) {
    const header = /^@@ -(\d+)\S* \+(\d+)/.exec(text);
    if (header) [hunk, number] = [hunk + 1, Number(header[side === "LEFT" ? 1 : 2])];
    else if (text[0] === " " || text[0] === (side === "LEFT" ? "-" : "+"))
      lines.set(number++, { hunk, text });
  }
  return lines;
}
