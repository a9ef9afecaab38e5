import { lstatSync } from "node:fs";
import { cp, mkdtemp, readFile, realpath, rm, stat } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, relative, resolve, sep } from "node:path";
import pLimit from "p-limit";
import { MAX_DIFF_BYTES } from "../diff/parse-diff.ts";
import { nullIfAbsent } from "./absent.ts";
import { gitText, PATCH_OPTIONS, runGit } from "./git.ts";
import { readBlame, readLog } from "./history.ts";
import { checkPath, fileTooLarge, linkLeadsOut } from "./paths.ts";
import { searchFiles } from "./search.ts";
import { RepositoryError, type Snapshot } from "./snapshot.ts";

const MAX_OPEN_FILES = 32;
const SUBMODULE_MODE = "160000";

/** The files as they are on disk now: tracked and untracked, never ignored. `root` is a real path. */
export function workingTreeSnapshot(root: string): Snapshot {
  let listing: Promise<Set<string>> | undefined;
  const files = (): Promise<Set<string>> => (listing ??= listWorkingTree(root));
  const limit = pLimit(MAX_OPEN_FILES);
  return {
    listFiles: async () => [...(await files())].sort(),
    readFile: (path, maxBytes) => limit(async () => readListed(root, await files(), path, maxBytes)),
    search: (texts, options) => searchFiles(root, null, texts, options),
    log: (path, maxCommits) => readLog(root, "HEAD", maxCommits, path),
    async blame(path, startLine, endLine) {
      if (!(await files()).has(checkPath(path))) throw new RepositoryError(`There is no file ${path}.`);
      return readBlame(root, null, { path, startLine, endLine }, await withoutFilters(root));
    },
  };
}

/** The patch from a commit to the working tree, with staged, unstaged and untracked files. */
export async function diffWorkingTree(root: string, baseSha: string): Promise<Uint8Array> {
  const [index, untracked, filters] = await Promise.all([
    gitText(root, ["rev-parse", "--git-path", "index"]),
    listUntracked(root),
    withoutFilters(root),
  ]);
  const scratch = await mkdtemp(join(tmpdir(), "tribunal-index-"));
  try {
    const copy = join(scratch, "index");
    // Git compares the index's own time with its entries' to catch edits made within the same instant.
    await cp(resolve(root, index), copy, { preserveTimestamps: true }).catch(nullIfAbsent);
    const options = {
      variables: { GIT_INDEX_FILE: copy },
      config: {
        ...filters,
        "core.splitIndex": "false",
        "core.ignoreStat": "false",
        "core.safecrlf": "false",
      },
    };
    if (untracked.length > 0) {
      // An entry without file times is always read from disk, so any id will do and no object is written.
      const input = untracked.map((path) => `100644 ${baseSha}\t${path}\0`).join("");
      await runGit(root, ["update-index", "-z", "--replace", "--index-info"], { ...options, input });
    }
    const args = ["diff-index", ...PATCH_OPTIONS, baseSha, "--"];
    return await runGit(root, args, { ...options, maxBytes: MAX_DIFF_BYTES });
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

async function listWorkingTree(root: string): Promise<Set<string>> {
  const [index, untracked] = await Promise.all([listPaths(root, "--stage"), listUntracked(root)]);
  const tracked = index
    .filter((entry) => !entry.startsWith(SUBMODULE_MODE))
    .map((entry) => entry.slice(entry.indexOf("\t") + 1));
  return new Set([...tracked.filter((path) => isOnDisk(join(root, path))), ...untracked]);
}

// `git ls-files --deleted` would tell the same, but may run clean filters to do so.
function isOnDisk(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false })?.isDirectory() === false;
  } catch (error) {
    return Boolean(nullIfAbsent(error));
  }
}

async function listUntracked(root: string): Promise<string[]> {
  // A repository nested in this one is listed as a folder.
  return (await listPaths(root, "--others", "--exclude-standard")).filter((path) => !path.endsWith("/"));
}

async function listPaths(root: string, ...options: string[]): Promise<string[]> {
  return (await gitText(root, ["ls-files", "-z", ...options])).split("\0").filter(Boolean);
}

async function readListed(
  root: string,
  files: Set<string>,
  requested: string,
  maxBytes: number,
): Promise<Uint8Array | null> {
  const path = files.has(requested) ? requested : checkPath(requested);
  const parts = path.split("/");
  // A leading part that is listed as a file is a link to a folder.
  if (!parts.some((_, index) => files.has(parts.slice(0, index + 1).join("/")))) return null;
  const real = await realpath(join(root, path)).catch(nullIfAbsent);
  if (real === null) return null;
  const stats = await stat(real);
  if (stats.isDirectory()) return null;
  if (!stats.isFile() || !files.has(relative(root, real).replaceAll(sep, "/"))) throw linkLeadsOut(requested);
  if (stats.size > maxBytes) throw fileTooLarge(requested, maxBytes);
  return readFile(real);
}

/** Git runs a file's clean filter whenever it reads the file from disk, and has no one switch against that. */
async function withoutFilters(root: string): Promise<Record<string, string>> {
  const keys = await gitText(root, ["config", "-z", "--name-only", "--get-regexp", "^filter\\."], {
    answers: [1],
  });
  const filters = keys.split("\0").flatMap((key) => (key ? [key.slice(0, key.lastIndexOf("."))] : []));
  return Object.fromEntries(
    filters.flatMap((filter) =>
      ["clean", "smudge", "process", "required"].map((key) => [`${filter}.${key}`, ""]),
    ),
  );
}
