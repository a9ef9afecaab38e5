import { z } from "zod";
import type { GitHubApi } from "./api.ts";
import { call } from "./calls.ts";
import { onStatus } from "./errors.ts";
import { inRepository, type RepositoryRef } from "./refs.ts";

export interface Repository extends RepositoryRef {
  /** Survives a rename or a transfer. */
  id: number;
  isPrivate: boolean;
  hasIssues: boolean;
  /** Check it with `checkCloneUrl` before sending a token there. */
  cloneUrl: string;
  defaultBranch: string;
  url: string;
}

export const repositorySchema = z
  .object({
    id: z.number(),
    name: z.string(),
    owner: z.object({ login: z.string() }),
    private: z.boolean(),
    has_issues: z.boolean(),
    clone_url: z.string(),
    default_branch: z.string(),
    html_url: z.string(),
  })
  .transform(
    (raw): Repository => ({
      id: raw.id,
      owner: raw.owner.login,
      repo: raw.name,
      isPrivate: raw.private,
      hasIssues: raw.has_issues,
      cloneUrl: raw.clone_url,
      defaultBranch: raw.default_branch,
      url: raw.html_url,
    }),
  );

/** Null if it does not exist or we may not see it: GitHub does not say which. */
export function getRepository(api: GitHubApi, ref: RepositoryRef): Promise<Repository | null> {
  return call(api, "GET /repos/{owner}/{repo}", inRepository(ref), repositorySchema).catch(
    onStatus([404], null),
  );
}

/** The commit at a branch's tip now, which a pull request's `baseSha` can lag behind. Null if there is no such branch. */
export function getBranchTip(api: GitHubApi, ref: RepositoryRef, branch: string): Promise<string | null> {
  const schema = z.object({ commit: z.object({ sha: z.string() }) }).transform(({ commit }) => commit.sha);
  const parameters = { ...inRepository(ref), branch };
  return call(api, "GET /repos/{owner}/{repo}/branches/{branch}", parameters, schema).catch(
    onStatus([404], null),
  );
}
