import { readFile } from "node:fs/promises";
import { devNull } from "node:os";
import { join } from "node:path";
import { nullIfAbsent } from "./absent.ts";
import { GitError, gitText, runGit } from "./git.ts";
import type { GitRepository } from "./git-repository.ts";
import { RepositoryError } from "./snapshot.ts";

/** Enough for log and blame to explain recent code. */
const FIRST_DEPTH = 50;
/** The last is git's own value for the whole history. */
const DEPTHS = [FIRST_DEPTH, 250, 2000, 2 ** 31 - 1];
const FETCH_TIMEOUT_MS = 5 * 60_000;
const DEFAULT_BRANCH_REF = "refs/fetched/default";

export interface Origin {
  url: URL;
  /** Asked only when something must be fetched. Null for a public repository. */
  token(): Promise<string | null>;
  signal?: AbortSignal;
}

export interface PullRequestCommits {
  number: number;
  headSha: string;
  baseSha: string;
  baseBranch: string;
}

/** Refuses a URL that would take the token anywhere but to the GitHub at `webUrl`, which is an origin. */
export function checkCloneUrl(cloneUrl: string, webUrl: string): URL {
  const url = URL.parse(cloneUrl);
  if (url?.origin === webUrl && !url.username && !url.password && !url.search && !url.hash) return url;
  throw new RepositoryError(
    `The repository's clone URL is not a plain URL on ${webUrl}. Check GITHUB_API_URL.`,
  );
}

/** The merge base, or null unless both commits are here with enough history to be sure of it. */
export async function provenMergeBase(git: GitRepository, pull: PullRequestCommits): Promise<string | null> {
  const mergeBase = await git.mergeBase(pull.baseSha, pull.headSha).catch((error) => {
    if (error instanceof GitError) return null;
    throw error;
  });
  const edges = await readFile(join(git.dir, "shallow"), "utf8").catch(nullIfAbsent);
  if (!mergeBase || !edges) return mergeBase;

  // A history that is cut above the ancestor that git found may hide a later one.
  const list = async (...args: string[]): Promise<string[][]> =>
    (await gitText(git.dir, ["rev-list", "--timestamp", ...args])).split("\n").map((row) => row.split(" "));
  const edgeShas = new Set(edges.trim().split("\n"));
  const cuts = (await list(pull.headSha, pull.baseSha, `^${mergeBase}`)).filter(([, sha]) =>
    edgeShas.has(sha ?? ""),
  );
  if (cuts.length === 0) return mergeBase;
  const [[mergeBaseTime] = []] = await list("--max-count=1", mergeBase);
  return cuts.every(([time]) => Number(time) < Number(mergeBaseTime)) ? mergeBase : null;
}

/** Fetches both ends of a pull request, ever deeper, and gives their merge base. */
export async function fetchPullRequest(
  git: GitRepository,
  origin: Origin,
  pull: PullRequestCommits,
): Promise<string> {
  const { number, headSha, baseSha, baseBranch } = pull;
  const refspecs = (head: string, base: string): string[] => [
    `+${head}:refs/fetched/head/${headSha}`,
    `+${base}:refs/fetched/base/${baseSha}`,
  ];
  // A fork's commits are in the base repository, under the pull request's ref.
  let wanted = refspecs(`refs/pull/${number}/head`, `refs/heads/${baseBranch}`);
  await fetch(git, origin, wanted, FIRST_DEPTH).catch(nullIfNoSuchRef);
  if ((await Promise.all([git.resolve(headSha), git.resolve(baseSha)])).includes(null)) {
    // Refs move, and lag behind a push. GitHub also serves a commit by its id.
    wanted = refspecs(headSha, baseSha);
    await fetch(git, origin, wanted, FIRST_DEPTH);
  }
  for (const depth of DEPTHS) {
    if (depth > FIRST_DEPTH) await fetch(git, origin, wanted, depth);
    const mergeBase = await provenMergeBase(git, pull);
    if (mergeBase) return mergeBase;
  }
  throw new RepositoryError(`The pull request shares no history with ${baseBranch}.`);
}

/** Gives the branch's tip, which is null for an empty repository. */
export async function fetchDefaultBranch(
  git: GitRepository,
  origin: Origin,
): Promise<{ sha: string | null; moved: boolean }> {
  const before = await git.resolve(DEFAULT_BRANCH_REF);
  const found = await fetch(git, origin, [`+HEAD:${DEFAULT_BRANCH_REF}`], FIRST_DEPTH).catch(nullIfNoSuchRef);
  const sha = found === null ? null : await git.resolve(DEFAULT_BRANCH_REF);
  return { sha, moved: sha !== before };
}

/** Whether a failure lies with the server or the way there, and not with what is on disk. */
export function isRemoteFailure(error: GitError): boolean {
  return /unable to access|Authentication failed|could not read Username|repository '.*' not found|remote error|RPC failed|unadvertised object/.test(
    error.message,
  );
}

function nullIfNoSuchRef(error: unknown): null {
  if (error instanceof GitError && /couldn't find remote ref|invalid refspec/.test(error.message))
    return null;
  throw error;
}

async function fetch(git: GitRepository, origin: Origin, refspecs: string[], depth: number): Promise<void> {
  const { url, signal } = origin;
  const token = await origin.token();
  const credentials = Buffer.from(`x-access-token:${token}`).toString("base64");
  const options = [
    "--quiet",
    "--no-tags",
    "--no-recurse-submodules",
    "--no-write-fetch-head",
    `--depth=${depth}`,
  ];
  await runGit(git.dir, ["fetch", ...options, "--", url.href, ...refspecs], {
    timeoutMs: FETCH_TIMEOUT_MS,
    signal,
    secrets: token ? [token, credentials] : [],
    // The user's own config could rewrite the URL.
    variables: { GIT_ALLOW_PROTOCOL: url.protocol.slice(0, -1), GIT_CONFIG_GLOBAL: devNull },
    config: {
      ...(token ? { [`http.${url.origin}/.extraHeader`]: `Authorization: Basic ${credentials}` } : {}),
      "http.followRedirects": "false",
      // Ends a stalled fetch even if the process that started it was killed.
      "http.lowSpeedLimit": "1",
      "http.lowSpeedTime": "120",
      // One pack for each fetch keeps the files few.
      "fetch.unpackLimit": "1",
    },
  });
}
