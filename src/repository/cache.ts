import { join, resolve } from "node:path";
import { z } from "zod";
import { type Environment, readSettings, setting } from "../config/environment.ts";
import { messageOf } from "../errors.ts";
import {
  ABANDONED_AFTER_MS,
  discard,
  newLease,
  publish,
  restore,
  startEmpty,
  touch,
  trim,
} from "./cache-folders.ts";
import {
  checkCloneUrl,
  fetchDefaultBranch,
  fetchPullRequest,
  isRemoteFailure,
  type Origin,
  type PullRequestCommits,
  provenMergeBase,
} from "./fetch.ts";
import { GitError } from "./git.ts";
import { GitRepository } from "./git-repository.ts";
import { RepositoryError, type Revisions, type Snapshot } from "./snapshot.ts";

const settingsSchema = z.object({ TRIBUNAL_GIT_CACHE_MB: setting.wholeNumber(1).default(2048) });

export interface Remote {
  /** Null where a plain token is used instead of an App. */
  installationId: number | null;
  repositoryId: number;
  cloneUrl: string;
  token: Origin["token"];
  signal?: AbortSignal;
}

export interface OpenedPullRequest {
  git: GitRepository;
  mergeBaseSha: string;
  revisions: Revisions;
  /** The tip of the base branch, which config and rules are read from. */
  baseTip: Snapshot;
}

export interface GitCacheOptions {
  /** A folder for the cache alone. Several processes may share it. */
  dir: string;
  githubWebUrl: string;
  environment: Environment;
  /** Told when tidying up fails, which is no reason to lose finished work. */
  warn(message: string): void;
}

interface Filled<Value> {
  value: Value;
  /** Whether something was fetched that is worth keeping. */
  changed: boolean;
}

/** Brings what is wanted into a lease. */
type Fill<Value> = (git: GitRepository, origin: Origin) => Promise<Filled<Value>>;

/** Bare, shallow copies of repositories. What `work` is given can be read until `work` ends. */
export class GitCache {
  readonly #options: GitCacheOptions;
  readonly #maxBytes: number;
  /** The last in line for each repository, so that reviews that start together share one fetch. */
  readonly #turns = new Map<string, Promise<unknown>>();

  constructor(options: GitCacheOptions) {
    this.#options = { ...options, dir: resolve(options.dir) };
    this.#maxBytes = readSettings(settingsSchema, options.environment).TRIBUNAL_GIT_CACHE_MB * 2 ** 20;
  }

  async use<Result>(
    remote: Remote,
    pull: PullRequestCommits,
    work: (opened: OpenedPullRequest) => Promise<Result>,
  ): Promise<Result> {
    if (![pull.headSha, pull.baseSha].every((sha) => /^[0-9a-f]{40}$/.test(sha))) {
      throw new RepositoryError("A pull request's head and base must be full commit ids.");
    }
    const fill: Fill<string> = async (git, origin) => {
      const known = await provenMergeBase(git, pull);
      return { value: known ?? (await fetchPullRequest(git, origin, pull)), changed: !known };
    };
    return this.#withLease(remote, fill, (git, mergeBaseSha) => {
      const revisions = { head: git.snapshot(pull.headSha), base: git.snapshot(mergeBaseSha) };
      return work({ git, mergeBaseSha, revisions, baseTip: git.snapshot(pull.baseSha) });
    });
  }

  /** The default branch as it is now, which the server is always asked for. Null for an empty repository. */
  useDefaultBranch<Result>(remote: Remote, work: (tip: Snapshot | null) => Promise<Result>): Promise<Result> {
    const fill: Fill<string | null> = async (git, origin) => {
      const { sha, moved } = await fetchDefaultBranch(git, origin);
      return { value: sha, changed: moved };
    };
    return this.#withLease(remote, fill, (git, sha) => work(sha === null ? null : git.snapshot(sha)));
  }

  /** Deletes the code at once, also from under a review that is reading it. */
  async removeRepository(installationId: number | null, repositoryId: number): Promise<void> {
    await discard(this.#folder(installationId ?? 0, repositoryId));
  }

  async removeInstallation(installationId: number): Promise<void> {
    await discard(this.#folder(installationId));
  }

  #folder(...ids: number[]): string {
    if (!ids.every((id) => Number.isSafeInteger(id) && id >= 0))
      throw new RangeError(`Not ids: ${ids.join(", ")}`);
    return join(this.#options.dir, ...ids.map(String));
  }

  async #withLease<Value, Result>(
    remote: Remote,
    fill: Fill<Value>,
    work: (git: GitRepository, value: Value) => Promise<Result>,
  ): Promise<Result> {
    const url = checkCloneUrl(remote.cloneUrl, this.#options.githubWebUrl);
    const origin = { url, token: () => remote.token(), signal: remote.signal };
    const folder = this.#folder(remote.installationId ?? 0, remote.repositoryId);
    const git = new GitRepository(newLease(folder));
    const warn = (error: unknown): void =>
      this.#options.warn(`Cannot tidy the git cache: ${messageOf(error)}`);
    const renewal = setInterval(() => touch(git.dir).catch(warn), ABANDONED_AFTER_MS / 10).unref();
    let grew = false;
    try {
      const { value, changed } = await this.#inTurn(folder, () => fillLease(git, origin, fill));
      grew = changed;
      return await work(git, value);
    } finally {
      clearInterval(renewal);
      await discard(git.dir).catch(warn);
      if (grew) await trim(this.#options.dir, this.#maxBytes).catch(warn);
    }
  }

  async #inTurn<Value>(folder: string, task: () => Promise<Value>): Promise<Value> {
    const turn = (this.#turns.get(folder) ?? Promise.resolve()).then(task, task);
    this.#turns.set(folder, turn);
    try {
      return await turn;
    } finally {
      if (this.#turns.get(folder) === turn) this.#turns.delete(folder);
    }
  }
}

async function fillLease<Value>(
  git: GitRepository,
  origin: Origin,
  fill: Fill<Value>,
): Promise<Filled<Value>> {
  const afresh = (): Promise<Filled<Value>> => startEmpty(git.dir).then(() => fill(git, origin));
  const filled = (await restore(git.dir))
    ? await fill(git, origin).catch((error) => {
        // What was kept may be damaged, as after a power cut.
        if (error instanceof GitError && !isRemoteFailure(error)) return afresh();
        throw error;
      })
    : await afresh();
  if (filled.changed) await publish(git.dir);
  return filled;
}
