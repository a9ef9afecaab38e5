import { UsageError } from "../errors.ts";
import { shorten } from "../text/phrases.ts";
import type { GitHubHost } from "./host.ts";

export interface RepositoryRef {
  owner: string;
  repo: string;
}

/** A pull request. Issues share its numbering, so this names one of those too. */
export interface PullRef extends RepositoryRef {
  number: number;
}

const NAME = String.raw`(\w[\w-]*)/((?!\.\.?(?:/|$))[\w.-]+)`;
const PULL_PATH = new RegExp(String.raw`^/${NAME}/pull/([1-9]\d{0,9})(?:/.*|\.diff|\.patch)?$`, "i");

export function fullName({ owner, repo }: RepositoryRef): string {
  return `${owner}/${repo}`;
}

export function parseRepositoryName(text: string): RepositoryRef {
  const [, owner, repo] = new RegExp(`^${NAME}$`).exec(text.trim()) ?? [];
  if (owner && repo) return { owner, repo };
  throw new UsageError(
    `"${shorten(text, 100)}" is not a repository. Write it as OWNER/REPO, such as acme/shop.`,
  );
}

/** Reads a pull request's address as people copy it, from any of its tabs. */
export function parsePullUrl(text: string, host: GitHubHost): PullRef {
  const address = text.trim();
  const url = URL.parse(address.includes("://") ? address : `https://${address}`);
  const [, owner, repo, number] = PULL_PATH.exec(url?.pathname ?? "") ?? [];
  if (!url || !owner || !repo)
    throw new UsageError(
      `That is not a pull request's URL. Write it as ${host.webUrl}/OWNER/REPO/pull/NUMBER.`,
    );
  const ours = new URL(host.webUrl).host;
  if (url.host !== ours && url.host !== `www.${ours}`)
    throw new UsageError(
      `That pull request is on ${url.host}, but Tribunal is set up for ${ours}. Set GITHUB_API_URL to that host's API.`,
    );
  return { owner, repo, number: Number(number) };
}

// Octokit sends every parameter that the route does not name, so a wider object must not be spread into a call.
export function inRepository({ owner, repo }: RepositoryRef): { owner: string; repo: string } {
  return { owner, repo };
}

export function inPull({ owner, repo, number }: PullRef): { owner: string; repo: string; number: number } {
  return { owner, repo, number };
}
