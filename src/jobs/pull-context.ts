import { z } from "zod";
import { UsageError } from "../errors.ts";
import type { GitHubClient } from "../github/connection.ts";
import { type PullRef, parseRepositoryName } from "../github/refs.ts";
import type { PullKey } from "../store/pull-requests.ts";
import type { Database } from "../store/schema.ts";
import type { Runtime } from "./runtime.ts";

export const targetSchema = z.object({
  repository: z.string(),
  pullNumber: z.number().int(),
  installationId: z.number().int().nullable(),
});
export type PullTarget = z.infer<typeof targetSchema>;

/** What work on one pull request needs. */
export interface PullContext {
  runtime: Runtime;
  db: Database;
  api: GitHubClient;
  ref: PullRef;
  key: PullKey;
  target: PullTarget;
  signal: AbortSignal;
}

export async function openPullContext(
  runtime: Runtime,
  { repository, pullNumber, installationId }: PullTarget,
  signal: AbortSignal,
): Promise<PullContext> {
  const api = await clientFor(runtime, { repository, installationId }, signal);
  const key = { repository: repository.toLowerCase(), pullNumber };
  const ref = { ...parseRepositoryName(repository), number: pullNumber };
  return { runtime, db: runtime.db, api, ref, key, target: { ...key, installationId }, signal };
}

/** A client that sends nothing once `signal` has aborted, so that a worker which lost its lease cannot post. */
export async function clientFor(
  { github }: Runtime,
  { repository, installationId }: Omit<PullTarget, "pullNumber">,
  signal: AbortSignal,
): Promise<GitHubClient> {
  if (!github) {
    throw new UsageError(
      "GitHub is not configured. Set GITHUB_TOKEN, or GITHUB_APP_ID and GITHUB_PRIVATE_KEY.",
    );
  }
  const client = await github.clientFor(parseRepositoryName(repository), installationId);
  return {
    ...client,
    request: (route, parameters, options) => client.request(route, parameters, { ...options, signal }),
  };
}
