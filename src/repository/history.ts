import { type GitOptions, gitText } from "./git.ts";
import { checkPath, checkRevision, checkScope } from "./paths.ts";
import { type CommitSummary, RepositoryError } from "./snapshot.ts";

const HISTORY_TIMEOUT_MS = 15_000;

export interface Commit extends CommitSummary {
  parents: string[];
}

/** Commits from `revision` backwards, newest first. With a path, only those that changed it. */
export async function readLog(dir: string, revision: string, limit: number, path = ""): Promise<Commit[]> {
  const scope = checkScope(path);
  const output = await gitText(
    dir,
    [
      ...["rev-list", `--max-count=${limit}`, "--format=%P%x00%an%x00%aI%x00%s"],
      ...[checkRevision(revision), "--", ...(scope ? [scope] : [])],
    ],
    { timeoutMs: path ? HISTORY_TIMEOUT_MS : undefined },
  );
  const commits = [...output.matchAll(/commit (\w+)\n([^\n]*)/g)].map(([, sha = "", fields = ""]) => {
    const [parents = "", author = "", date = "", subject = ""] = fields.split("\0");
    return { sha, parents: parents.split(" ").filter(Boolean), author, date, subject };
  });
  return markShallow(dir, commits, ({ parents }) => parents.length === 0);
}

/** Who last changed each line of a commit's file, or with a null `sha` of the working tree's. */
export async function readBlame(
  dir: string,
  sha: string | null,
  range: { path: string; startLine: number; endLine: number },
  config: GitOptions["config"] = {},
): Promise<(CommitSummary & { line: number })[]> {
  const { path, startLine, endLine } = range;
  if (![startLine, endLine].every(Number.isSafeInteger) || startLine < 1 || endLine < startLine) {
    throw new RepositoryError(`Lines ${startLine} to ${endLine} are not a range. The first line is 1.`);
  }
  const output = await gitText(
    dir,
    [
      ...["blame", "--line-porcelain", "--no-textconv", "--no-ignore-revs-file", `-L${startLine},${endLine}`],
      ...[...(sha ? [sha] : []), "--", checkPath(path)],
    ],
    { timeoutMs: HISTORY_TIMEOUT_MS, config: { ...config, "blame.showRoot": "false" } },
  );
  const oldest = new Set<string>();
  // Each line's headers end with its text, which follows a tab.
  const lines = output
    .split(/\n\t[^\n]*\n?/)
    .filter(Boolean)
    .map((headers) => {
      const field = (name: string): string => new RegExp(`\n${name} ([^\n]*)`).exec(headers)?.[1] ?? "";
      const [commit = "", , line = ""] = headers.split(/\s/, 3);
      if (headers.includes("\nboundary\n")) oldest.add(commit);
      const date = new Date(Number(field("author-time")) * 1000).toJSON() ?? "";
      const subject = /^0+$/.test(commit) ? "" : field("summary");
      return { sha: commit, line: Number(line), author: field("author"), date, subject };
    });
  return markShallow(dir, lines, (line) => oldest.has(line.sha));
}

// Git shows the edge of a shallow history as a first commit. The commit's own text still names its parents.
async function markShallow<Entry extends CommitSummary>(
  dir: string,
  entries: Entry[],
  seemsFirst: (entry: Entry) => boolean,
): Promise<Entry[]> {
  const shallow = new Set<string>();
  for (const sha of new Set(entries.filter(seemsFirst).map((entry) => entry.sha))) {
    if (/^tree \w+\nparent /.test(await gitText(dir, ["cat-file", "commit", sha]))) shallow.add(sha);
  }
  return entries.map((entry) => (shallow.has(entry.sha) ? { ...entry, endsHistory: true } : entry));
}
