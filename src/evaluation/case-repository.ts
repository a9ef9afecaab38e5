import { mkdtemp, rm } from "node:fs/promises";
import { devNull, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { BARE_SUFFIX, GitError, type GitOptions, gitText } from "../repository/git.ts";
import { GitRepository } from "../repository/git-repository.ts";
import { RepositoryError } from "../repository/snapshot.ts";
import type { ReviewRequest } from "../review/request.ts";
import { decodeSource, encodingOf } from "../text/decode.ts";
import type { Case } from "./cases.ts";

const COPY_TIMEOUT_MS = 10 * 60_000;
// Nothing of the machine or the moment gets in, so that equal files give equal commits.
const VARIABLES = {
  GIT_CONFIG_GLOBAL: devNull,
  GIT_CONFIG_NOSYSTEM: "1",
  GIT_AUTHOR_DATE: "2000-01-01T00:00:00Z",
  GIT_COMMITTER_DATE: "2000-01-01T00:00:00Z",
};
const CONFIG = { "user.name": "author", "user.email": "author@example.com", "core.excludesFile": devNull };

export interface CaseCommits {
  headSha: string | null;
  revisions: ReviewRequest["revisions"];
}

/**
 * Runs `use` with both ends of the change. The case's folder holds one of them, and its diff gives the other. They
 * are committed to a scratch repository, so the case is only read, and its own history cannot give away a later fix.
 */
export async function withCommits<Value>(
  { repository, diff, files }: Case,
  use: (commits: CaseCommits) => Promise<Value>,
): Promise<Value> {
  if (repository === null) return use({ headSha: null, revisions: null });
  const scratch = await mkdtemp(join(tmpdir(), "tribunal-case-"));
  const dir = join(scratch, `case${BARE_SUFFIX}`);
  const options = { variables: VARIABLES, config: CONFIG, timeoutMs: COPY_TIMEOUT_MS };
  const git = (args: string[], input?: GitOptions["input"]): Promise<string> =>
    gitText(dir, args, { ...options, input });
  const applies = (...flags: string[]): Promise<boolean> => {
    // A diff names a binary file without holding its content.
    const excluded = files.flatMap(({ path, absence }) =>
      absence?.reason === "binary file" ? `--exclude=${path.replace(/[\\*?[]/g, "\\$&")}` : [],
    );
    const patch = encodingOf(diff) === "windows-1252" ? diff : `${decodeSource(diff)}\n`;
    return git(["apply", "--cached", "--ignore-whitespace", ...excluded, ...flags], patch).then(
      () => true,
      (error: unknown) => (error instanceof GitError ? false : Promise.reject(error)),
    );
  };

  try {
    await gitText(scratch, ["init", "--quiet", "--bare", "--template=", dir], options);
    await gitText(resolve(repository), ["add", "--all"], {
      ...options,
      variables: { ...VARIABLES, GIT_DIR: dir, GIT_WORK_TREE: "." },
    });
    const given = await git(["write-tree"]);
    const holdsHead = await applies("--reverse");
    if (!holdsHead && !(await applies())) {
      throw new RepositoryError(
        "Its repo folder is neither before nor after pr.diff. Check out the reviewed commit there, or remove the folder.",
      );
    }
    const derived = await git(["write-tree"]);
    const baseSha = await git(["commit-tree", "-m", "Before the change", holdsHead ? derived : given]);
    const headSha = await git([
      "commit-tree",
      "-m",
      "The change",
      "-p",
      baseSha,
      holdsHead ? given : derived,
    ]);
    const commits = new GitRepository(dir);
    const base = commits.snapshot(baseSha);
    return await use({ headSha, revisions: { head: commits.snapshot(headSha), base, baseTip: base } });
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}
