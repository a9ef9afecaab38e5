import { realpath } from "node:fs/promises";
import type { FileDiff } from "../diff/file-diff.ts";
import { parseDiff } from "../diff/parse-diff.ts";
import { UsageError } from "../errors.ts";
import { GitError, gitText } from "./git.ts";
import { GitRepository } from "./git-repository.ts";
import { RepositoryError, type Revisions, type Snapshot } from "./snapshot.ts";
import { diffWorkingTree, workingTreeSnapshot } from "./working-tree.ts";

const MAX_DESCRIBED_COMMITS = 30;

export interface LocalRepository {
  root: string;
  git: GitRepository;
  workingTree: Snapshot;
}

export interface LocalChange {
  title: string;
  description: string;
  headSha: string;
  files: FileDiff[];
  revisions: Revisions;
  /** The tip of the base branch, which config and rules are read from. */
  baseTip: Snapshot;
}

/** The repository that holds `dir`, or null where it is in no working tree. */
export async function openLocalRepository(dir: string): Promise<LocalRepository | null> {
  try {
    const root = await realpath(await gitText(dir, ["rev-parse", "--show-toplevel"]));
    return { root, git: new GitRepository(root), workingTree: workingTreeSnapshot(root) };
  } catch (error) {
    if (error instanceof GitError && /not a git repository|in a work tree/.test(error.message)) return null;
    throw asUsageError(error);
  }
}

/** The current branch and working tree, against their merge base with `baseRef` or the default branch. */
export async function readLocalChange(dir: string, baseRef?: string): Promise<LocalChange> {
  const repository = await openLocalRepository(dir);
  if (!repository) {
    throw new UsageError(
      "This folder is not in a git repository. Run the command inside one, or give a pull request's URL or --diff FILE.",
    );
  }
  return readChange(repository, baseRef).catch((error) => {
    throw asUsageError(error);
  });
}

async function readChange(
  { root, git, workingTree }: LocalRepository,
  baseRef?: string,
): Promise<LocalChange> {
  const headSha = await git.resolve("HEAD");
  if (!headSha) throw new UsageError("This branch has no commits yet. Make a first commit to compare with.");
  const base = baseRef ?? (await defaultBranch(root));
  const baseSha = await git.resolve(base);
  if (!baseSha) {
    throw new UsageError(`There is no branch, tag or commit "${base}". Check --base, or run git fetch.`);
  }
  const mergeBase = await git.mergeBase(baseSha, headSha);
  if (!mergeBase) {
    throw new UsageError(
      `This branch shares no history with ${base}. In a shallow clone, run git fetch --unshallow; otherwise name another --base.`,
    );
  }
  const [diff, commits, branch] = await Promise.all([
    diffWorkingTree(root, mergeBase),
    git.commits(`${mergeBase}..${headSha}`, MAX_DESCRIBED_COMMITS),
    gitText(root, ["branch", "--show-current"]),
  ]);
  const subjects = commits.map((commit) => commit.subject).reverse();
  return {
    title: (subjects.length === 1 && subjects[0]) || `Local changes${branch ? ` on ${branch}` : ""}`,
    description:
      subjects.length > 1 ? `Commits:\n${subjects.map((subject) => `- ${subject}`).join("\n")}` : "",
    headSha,
    files: parseDiff(diff),
    revisions: { head: workingTree, base: git.snapshot(mergeBase) },
    baseTip: git.snapshot(baseSha),
  };
}

async function defaultBranch(root: string): Promise<string> {
  const candidates = [
    /^refs\/remotes\/origin\/HEAD$/,
    /^refs\/remotes\/[^/]+\/HEAD$/,
    /^refs\/remotes\/origin\/main$/,
    /^refs\/remotes\/origin\/master$/,
    /^refs\/heads\/main$/,
    /^refs\/heads\/master$/,
  ];
  const patterns = ["refs/remotes/*/HEAD", "refs/remotes/origin/ma*", "refs/heads/ma*"];
  const refs = (await gitText(root, ["for-each-ref", "--format=%(refname)", ...patterns])).split("\n");
  const [found] = candidates.flatMap((candidate) => refs.filter((ref) => candidate.test(ref)));
  if (found) return found;
  throw new UsageError(
    "Cannot tell the default branch: there is no main or master. Name it with --base REF.",
  );
}

function asUsageError(error: unknown): unknown {
  return error instanceof RepositoryError ? new UsageError(error.message, { cause: error }) : error;
}
