import type { FileDiff } from "../../diff/file-diff.ts";
import { parseDiffInTurns } from "../../diff/parse-diff.ts";
import { listFiles } from "../../github/files.ts";
import { getIssue } from "../../github/issues.ts";
import type { Pull } from "../../github/pulls.ts";
import { skipReasonByName } from "../../repository/path-kinds.ts";
import { whenRefused } from "../../repository/snapshot.ts";
import type { Change } from "../../review/request.ts";
import type { PullContext } from "../pull-context.ts";
import type { OpenedRepository } from "./open-repository.ts";

const MAX_LINKED_ISSUES = 3;
const CLOSING_REFERENCE = /\b(?:close[sd]?|fix(?:e[sd])?|resolve[sd]?):?\s+(\S{1,200})/gi;

export async function readChange(
  context: PullContext,
  pull: Pull,
  repository: OpenedRepository,
): Promise<Change> {
  const [listed, linkedIssues] = await Promise.all([
    listFiles(context.api, context.ref, pull.changedFiles),
    readLinkedIssues(context, pull),
  ]);
  const files = await completeFromGit(listed, pull, repository);
  const unlistedFiles = Math.max(0, pull.changedFiles - files.length);
  return {
    title: pull.title,
    description: pull.description,
    headSha: pull.headSha,
    linkedIssues,
    files,
    unlistedFiles,
  };
}

/** GitHub leaves out large patches, and files past its 3,000th. Git has them, though no line of theirs takes a comment. */
async function completeFromGit(
  { files, unlisted }: { files: FileDiff[]; unlisted: number },
  { headSha }: Pull,
  { git, mergeBaseSha }: OpenedRepository,
): Promise<FileDiff[]> {
  const wanted = files.filter(
    ({ path, absence }) => absence?.unread && [null, "lock file"].includes(skipReasonByName(path)),
  );
  if (wanted.length + unlisted === 0) return files;
  const paths =
    unlisted > 0 ? undefined : wanted.flatMap(({ path, previousPath }) => [path, previousPath ?? path]);
  const diff = await git.diff(mergeBaseSha, headSha, paths).catch(whenRefused(""));
  const fromGit = new Map(
    (await parseDiffInTurns(diff)).map((file) => [file.path, { ...file, commentable: false }]),
  );
  const listed = new Set(files.map(({ path }) => path));
  return [
    ...files.map((file) => (file.absence?.unread && fromGit.get(file.path)) || file),
    ...(unlisted > 0 ? [...fromGit.values()].filter(({ path }) => !listed.has(path)) : []),
  ];
}

// Only this repository's issues: the author may not be able to read another that we can.
async function readLinkedIssues({ api, ref }: PullContext, pull: Pull): Promise<Change["linkedIssues"]> {
  const prefixes = ["#", `${ref.owner}/${ref.repo}#`, `${pull.repository.url}/issues/`].map((text) =>
    text.toLowerCase(),
  );
  const numbers = [...pull.description.matchAll(CLOSING_REFERENCE)].flatMap(([, reference = ""]) => {
    const [, prefix = "", number] = /^(.*?[#/])(\d{1,9})\W*$/.exec(reference.toLowerCase()) ?? [];
    return prefixes.includes(prefix) ? Number(number) : [];
  });
  const issues = await Promise.all(
    [...new Set(numbers)].slice(0, MAX_LINKED_ISSUES).map((number) => getIssue(api, ref, number)),
  );
  return issues.flatMap((issue) =>
    issue && !issue.isPull ? { number: issue.number, title: issue.title, body: issue.body } : [],
  );
}
