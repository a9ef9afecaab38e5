import { z } from "zod";
import type { JobKind } from "../job.ts";

const id = z.number().int().positive();
const account = z.object({ login: z.string(), type: z.string() });
const comment = z.object({ id, body: z.string(), url: z.string() });

/** `installationId` is null for a repository's own webhook, and `repository` is always `owner/name`. */
const inRepository = z.object({ installationId: id.nullable(), repository: z.string(), sender: account });
const onPullRequest = inRepository.extend({ pullNumber: id });
const onInstallation = z.object({ installationId: id, owner: z.string(), sender: account });

export const PULL_REQUEST_ACTIONS = [
  "opened",
  "reopened",
  "ready_for_review",
  "synchronize",
  "closed",
  "labeled",
  "unlabeled",
] as const;

/** What handlers need of a delivery. It may be stale when it runs: GitHub has the pull request's present state. */
const eventSchema = z.discriminatedUnion("type", [
  onPullRequest.extend({
    type: z.literal("pull_request"),
    action: z.enum(PULL_REQUEST_ACTIONS),
    headSha: z.string(),
  }),
  // The comment mentions a command somewhere; whether it gives one is for the handler to say.
  onPullRequest.extend({ type: z.literal("comment"), comment, author: account.nullable() }),
  onPullRequest.extend({ type: z.literal("reply"), comment }),
  onPullRequest.extend({
    type: z.literal("thread"),
    action: z.enum(["resolved", "unresolved"]),
    threadNodeId: z.string(),
  }),
  // GitHub names no pull request when it comes from a fork, and a suite has no external id.
  inRepository.extend({
    type: z.literal("rerun"),
    headSha: z.string(),
    externalId: z.string().nullable(),
    pullNumbers: z.array(id),
  }),
  inRepository.extend({ type: z.literal("repository_moved"), previousRepository: z.string() }),
  onInstallation.extend({
    type: z.literal("installation"),
    action: z.enum(["created", "deleted"]),
    repositories: z.array(z.string()),
  }),
  onInstallation.extend({ type: z.literal("repositories_removed"), repositoryIds: z.array(id) }),
  z.object({ type: z.literal("ping") }),
]);

export type GitHubEvent = z.output<typeof eventSchema>;

export const EVENT_JOB: JobKind<GitHubEvent> = { name: "event", payload: eventSchema };
