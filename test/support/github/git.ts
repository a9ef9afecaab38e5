import { execFileSync } from "node:child_process";

export interface Entry {
  content: string | Uint8Array;
  /** `100755` for a script, `120000` for a link, `160000` for a submodule, whose content is its commit. */
  mode: string;
}

/** Changes by path; null deletes. */
export type Files = Record<string, string | Uint8Array | Entry | null>;

export interface NewCommit {
  parents: string[];
  message: string;
  author: string;
  files?: Files;
  /** Starts from this tree instead of the first parent's. */
  tree?: string;
}

export const GIT_ENV = { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: "/dev/null", GIT_CONFIG_NOSYSTEM: "1" };

// The same for every commit, so that nothing can tell an amended commit from the old one by its date.
const AUTHOR_DATE = 1_767_225_600;

export function git(dir: string, args: string[], input?: Buffer): string {
  const options = { env: GIT_ENV, input, maxBuffer: 2 ** 30, stdio: "pipe" as const };
  return execFileSync("git", ["--git-dir", dir, ...args], options).toString();
}

export function initBare(dir: string, defaultBranch: string) {
  git(dir, ["init", "--quiet", "--bare", "--template=", `--initial-branch=${defaultBranch}`]);
}

/** Writes one commit with a single process and no working tree, and points every ref at it. */
export function writeCommit(dir: string, refs: string[], commit: NewCommit): string {
  const { parents, message, author, files = {}, tree } = commit;
  const person = `${author} <${author}@example.com>`;
  const stream = [
    `commit ${refs[0]}\nmark :1\nauthor ${person} ${AUTHOR_DATE} +0000\n`,
    `committer ${person} ${Math.floor(Date.now() / 1000)} +0000\n`,
    ...data(message),
    ...parents.map((sha, index) => `${index === 0 ? "from" : "merge"} ${sha}\n`),
    tree ? `M 040000 ${tree} ""\n` : "",
    // Deletions go first, so that a file can take the place of a folder.
    ...Object.keys(files).map((path) => (files[path] === null ? `D ${quoted(path)}\n` : "")),
    ...Object.entries(files).flatMap(([path, file]) => (file === null ? [] : modification(path, file))),
    "\n",
    ...refs.slice(1).map((ref) => `reset ${ref}\nfrom :1\n\n`),
    "get-mark :1\n",
  ];
  const input = Buffer.concat(stream.map((part) => Buffer.from(part)));
  return git(dir, ["fast-import", "--quiet", "--force"], input).trim();
}

/** The tree that merging two commits gives. Throws on a conflict. */
export function mergedTree(dir: string, ours: string, theirs: string): string {
  return git(dir, ["merge-tree", "--write-tree", ours, theirs]).trim();
}

export function treeOf(dir: string, sha: string): string {
  return git(dir, ["rev-parse", `${sha}^{tree}`]).trim();
}

export function parentsOf(dir: string, sha: string): string[] {
  return git(dir, ["rev-parse", `${sha}^@`])
    .split("\n")
    .filter(Boolean);
}

function modification(path: string, file: string | Uint8Array | Entry) {
  const { content, mode } =
    typeof file === "object" && "mode" in file ? file : { content: file, mode: "100644" };
  if (mode === "160000") return [`M ${mode} ${content} ${quoted(path)}\n`];
  return [`M ${mode} inline ${quoted(path)}\n`, ...data(content)];
}

function data(content: string | Uint8Array) {
  return [`data ${Buffer.byteLength(content)}\n`, content, "\n"];
}

function quoted(path: string) {
  return `"${path.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"`;
}
