import { changedFiles, patchLines } from "./changes.ts";
import { type NewCommit, writeCommit } from "./git.ts";
import type { PullState, RepositoryState, ReviewCommentState } from "./state.ts";

export function commitOnBranch(repository: RepositoryState, branch: string, commit: NewCommit): string {
  const sha = writeCommit(repository.dir, [`refs/heads/${branch}`], commit);
  repository.branches.set(branch, sha);
  return sha;
}

/** Makes a new head on top of the `kept` commits. Leaving any out is a force-push. */
export function moveHead(pull: PullState, commit: NewCommit, kept: string[]) {
  const { dir, branches } = pull.repository;
  // A fork's commits reach the base repository only through the pull request's own ref.
  const refs = [`refs/pull/${pull.number}/head`, ...(pull.fork ? [] : [`refs/heads/${pull.branch}`])];
  pull.headSha = writeCommit(dir, refs, commit);
  pull.baseSha = branches.get(pull.baseBranch)!;
  pull.commits = [...kept, pull.headSha];
  pull.files = changedFiles(dir, pull.baseSha, pull.headSha);
  if (!pull.fork) branches.set(pull.branch, pull.headSha);
  for (const review of pull.reviews)
    if (!pull.commits.includes(review.commitId)) review.commitId = pull.headSha;
  for (const comment of pull.reviewComments) follow(pull, comment);
}

/** A comment moves with its line, and is outdated once the line has left the diff. */
export function follow(pull: PullState, comment: ReviewCommentState) {
  const { line: was, startLine } = comment;
  if (was === null) return;
  const file = pull.files.find(({ filename }) => filename === comment.path);
  const same = [...patchLines(file, comment.side)].filter(([, { text }]) => text === comment.lineText);
  const [line = null] = same.map(([number]) => number).sort((a, b) => Math.abs(a - was) - Math.abs(b - was));
  comment.line = line;
  comment.startLine = line && startLine && startLine + line - was;
}
