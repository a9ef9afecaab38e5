import { z } from "zod";
import type { FileDiff, Hunk } from "../diff/file-diff.ts";
import { parseHunks } from "../diff/parse-diff.ts";
import type { GitHubApi } from "./api.ts";
import { listAll } from "./calls.ts";
import { inPull, type PullRef } from "./refs.ts";

const EMPTY_BLOB = "e69de29bb2d1d6434b8b29ae775ad8c2e48c5391";

const listedFileSchema = z.object({
  filename: z.string(),
  previous_filename: z.string().optional(),
  status: z.enum(["added", "removed", "modified", "renamed", "copied", "changed", "unchanged"]),
  sha: z.string().nullable(),
  changes: z.number(),
  patch: z.string().nullish(),
});

type ListedFile = z.output<typeof listedFileSchema>;

const STATUSES: Record<ListedFile["status"], FileDiff["status"]> = {
  added: "added",
  copied: "added",
  removed: "removed",
  renamed: "renamed",
  modified: "modified",
  changed: "modified",
  unchanged: "modified",
};

/**
 * The files of a pull request with GitHub's own patches, and how many of its `changedFiles` are missing because the
 * list stops at 3,000. The list follows the newest head, so read the pull request again to know that it did not move.
 */
export async function listFiles(
  api: GitHubApi,
  ref: PullRef,
  changedFiles: number,
): Promise<{ files: FileDiff[]; unlisted: number }> {
  const route = "GET /repos/{owner}/{repo}/pulls/{number}/files";
  const files = await listAll(api, route, inPull(ref), listedFileSchema.transform(toFileDiff));
  return { files, unlisted: Math.max(changedFiles - files.length, 0) };
}

function toFileDiff(file: ListedFile): FileDiff {
  const hunks = file.patch ? readHunks(file.patch) : [];
  return {
    path: file.filename,
    previousPath: file.status === "renamed" ? (file.previous_filename ?? null) : null,
    status: STATUSES[file.status],
    hunks,
    absence: hunks.length > 0 ? null : absenceOf(file),
    commentable: hunks.length > 0,
  };
}

function readHunks(patch: string): Hunk[] {
  try {
    return parseHunks(patch);
  } catch {
    return [];
  }
}

function absenceOf({ patch, changes, status, sha }: ListedFile): FileDiff["absence"] {
  if (patch) return { reason: "GitHub's patch for it is cut off or malformed", unread: true };
  if (changes > 0) return { reason: "its patch is too large for GitHub to show", unread: true };
  if (status === "renamed") return { reason: "renamed without changes", unread: false };
  if (status === "changed") return { reason: "only its mode changed", unread: false };
  if (sha === EMPTY_BLOB) return { reason: "empty file", unread: false };
  // GitHub counts no changes both for a binary file and for text that it gave up on. Only git can tell which it is.
  return { reason: "GitHub shows no patch for it: it is binary or too large", unread: true };
}
