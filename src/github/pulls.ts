import { z } from "zod";
import type { GitHubApi } from "./api.ts";
import { type Author, authorSchema } from "./authors.ts";
import { call, listAll } from "./calls.ts";
import { inPull, inRepository, type PullRef, type RepositoryRef } from "./refs.ts";
import { type Repository, repositorySchema } from "./repositories.ts";

export interface Pull {
  number: number;
  url: string;
  title: string;
  description: string;
  state: "open" | "closed" | "merged";
  draft: boolean;
  author: Author;
  labels: string[];
  headSha: string;
  headBranch: string;
  baseSha: string;
  baseBranch: string;
  changedFiles: number;
  /** The base repository, which also serves a fork's commits as `refs/pull/N/head`. */
  repository: Repository;
}

const shaSchema = z.string().regex(/^[0-9a-f]{40,64}$/);

const pullSchema = z
  .object({
    number: z.number(),
    html_url: z.string(),
    title: z.string(),
    body: z.string().nullable(),
    state: z.enum(["open", "closed"]),
    merged: z.boolean(),
    draft: z.boolean().default(false),
    user: authorSchema,
    labels: z.array(z.object({ name: z.string() })),
    head: z.object({ sha: shaSchema, ref: z.string() }),
    base: z.object({ sha: shaSchema, ref: z.string(), repo: repositorySchema }),
    changed_files: z.number(),
  })
  .transform(
    (raw): Pull => ({
      number: raw.number,
      url: raw.html_url,
      title: raw.title,
      description: raw.body ?? "",
      state: raw.merged ? "merged" : raw.state,
      draft: raw.draft,
      author: raw.user,
      labels: raw.labels.map(({ name }) => name),
      headSha: raw.head.sha,
      headBranch: raw.head.ref,
      baseSha: raw.base.sha,
      baseBranch: raw.base.ref,
      changedFiles: raw.changed_files,
      repository: raw.base.repo,
    }),
  );

export function getPull(api: GitHubApi, ref: PullRef): Promise<Pull> {
  return call(api, "GET /repos/{owner}/{repo}/pulls/{number}", inPull(ref), pullSchema);
}

export async function updateDescription(api: GitHubApi, ref: PullRef, body: string): Promise<void> {
  await api.request("PATCH /repos/{owner}/{repo}/pulls/{number}", { ...inPull(ref), body });
}

/** The open pull requests whose head is this commit. GitHub's own look-up by commit leaves out those from forks. */
export async function listOpenPullsAt(api: GitHubApi, ref: RepositoryRef, sha: string): Promise<PullRef[]> {
  const schema = z.object({ number: z.number(), head: z.object({ sha: z.string() }) });
  const repository = inRepository(ref);
  const open = await listAll(
    api,
    "GET /repos/{owner}/{repo}/pulls",
    { ...repository, state: "open" },
    schema,
  );
  return open.filter(({ head }) => head.sha === sha).map(({ number }) => ({ ...repository, number }));
}
