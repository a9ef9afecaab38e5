import { z } from "zod";
import { type GitHubEvent, PULL_REQUEST_ACTIONS } from "./event.ts";

const id = z.number().int().positive();
const account = z.object({ login: z.string(), type: z.string().default("User") });
const repository = z.object({ full_name: z.string().regex(/^[^/\s]+\/[^/\s]+$/) });
const pullNumber = z.object({ number: id });
const comment = z.object({ id, body: z.string(), html_url: z.string(), user: account.nullish() });
const check = z.object({
  head_sha: z.string(),
  external_id: z.string().nullish(),
  pull_requests: z.array(pullNumber).default([]),
});
const inRepository = z.object({ installation: z.object({ id }).nullish(), repository, sender: account });
// An enterprise has a slug where a person or an organisation has a login.
const owner = z.union([
  z.object({ login: z.string() }).transform(({ login }) => login),
  z.object({ slug: z.string() }).transform(({ slug }) => slug),
]);
const onInstallation = z.object({ installation: z.object({ id, account: owner }), sender: account });

const MENTIONS_COMMAND = /\/(review|tribunal)/i;

type Account = z.output<typeof account>;
type Comment = z.output<typeof comment>;
type Reader = z.ZodType<GitHubEvent | null>;

function origin(body: z.output<typeof inRepository>): {
  installationId: number | null;
  repository: string;
  sender: Account;
} {
  return {
    installationId: body.installation?.id ?? null,
    repository: body.repository.full_name,
    sender: body.sender,
  };
}

function installer(body: z.output<typeof onInstallation>): {
  installationId: number;
  owner: string;
  sender: Account;
} {
  return { installationId: body.installation.id, owner: body.installation.account, sender: body.sender };
}

function compact(posted: Comment): { id: number; body: string; url: string } {
  return { id: posted.id, body: posted.body, url: posted.html_url };
}

function byBot(body: { sender: Account; comment: Comment }): boolean {
  return body.sender.type === "Bot" || body.comment.user?.type === "Bot";
}

const pullRequest: Reader = inRepository
  .extend({
    action: z.enum(PULL_REQUEST_ACTIONS),
    pull_request: pullNumber.extend({ head: z.object({ sha: z.string() }) }),
  })
  .transform((body) => ({
    type: "pull_request",
    ...origin(body),
    pullNumber: body.pull_request.number,
    action: body.action,
    headSha: body.pull_request.head.sha,
  }));

const issueComment: Reader = inRepository
  .extend({
    comment,
    issue: pullNumber.extend({ user: account.nullish(), pull_request: z.object({}).nullish() }),
  })
  .transform((body) => {
    if (!body.issue.pull_request || byBot(body) || !MENTIONS_COMMAND.test(body.comment.body)) return null;
    const { number, user } = body.issue;
    return {
      type: "comment",
      ...origin(body),
      pullNumber: number,
      comment: compact(body.comment),
      author: user ?? null,
    };
  });

const reviewComment: Reader = inRepository
  .extend({ pull_request: pullNumber, comment: comment.extend({ in_reply_to_id: id.nullish() }) })
  .transform((body) => {
    if (!body.comment.in_reply_to_id || byBot(body)) return null;
    const pullNumber = body.pull_request.number;
    return { type: "reply", ...origin(body), pullNumber, comment: compact(body.comment) };
  });

const reviewThread: Reader = inRepository
  .extend({
    action: z.enum(["resolved", "unresolved"]),
    pull_request: pullNumber,
    thread: z.object({ node_id: z.string() }),
  })
  .transform((body) => ({
    type: "thread",
    ...origin(body),
    pullNumber: body.pull_request.number,
    action: body.action,
    threadNodeId: body.thread.node_id,
  }));

function rerun(body: z.output<typeof inRepository>, run: z.output<typeof check>): GitHubEvent {
  const pullNumbers = run.pull_requests.map(({ number }) => number);
  return {
    type: "rerun",
    ...origin(body),
    headSha: run.head_sha,
    externalId: run.external_id || null,
    pullNumbers,
  };
}

const checkRun: Reader = inRepository
  .extend({ check_run: check })
  .transform((body) => rerun(body, body.check_run));
const checkSuite: Reader = inRepository
  .extend({ check_suite: check })
  .transform((body) => rerun(body, body.check_suite));

const movedRepository: Reader = inRepository
  .extend({
    changes: z.object({
      repository: z.object({ name: z.object({ from: z.string() }) }).optional(),
      owner: z
        .object({ from: z.object({ user: owner.nullish(), organization: owner.nullish() }) })
        .optional(),
    }),
  })
  .transform((body) => {
    const [ownerNow, nameNow] = body.repository.full_name.split("/");
    const from = body.changes.owner?.from;
    const name = body.changes.repository?.name.from ?? nameNow;
    const previousRepository = `${from?.organization ?? from?.user ?? ownerNow}/${name}`;
    return { type: "repository_moved", ...origin(body), previousRepository };
  });

const installation: Reader = onInstallation
  .extend({ action: z.enum(["created", "deleted"]), repositories: z.array(repository).nullish() })
  .transform((body) => ({
    type: "installation",
    ...installer(body),
    action: body.action,
    repositories: (body.repositories ?? []).map(({ full_name }) => full_name),
  }));

const removedRepositories: Reader = onInstallation
  .extend({ repositories_removed: z.array(z.object({ id: z.number().int().positive() })) })
  .transform((body) => ({
    type: "repositories_removed",
    ...installer(body),
    repositoryIds: body.repositories_removed.map((removed) => removed.id),
  }));

const ping: Reader = z.object({}).transform(() => ({ type: "ping" }));

/** By `event.action`: the schema that turns GitHub's payload into our event, or into null if it is of no interest. */
export const DELIVERY_READERS: ReadonlyMap<string, Reader> = new Map([
  ...PULL_REQUEST_ACTIONS.map((action) => [`pull_request.${action}`, pullRequest] as const),
  ["issue_comment.created", issueComment],
  ["pull_request_review_comment.created", reviewComment],
  ["pull_request_review_thread.resolved", reviewThread],
  ["pull_request_review_thread.unresolved", reviewThread],
  ["check_run.rerequested", checkRun],
  ["check_suite.rerequested", checkSuite],
  ["repository.renamed", movedRepository],
  ["repository.transferred", movedRepository],
  ["installation.created", installation],
  ["installation.deleted", installation],
  ["installation_repositories.removed", removedRepositories],
  ["ping", ping],
]);
