import { z } from "zod";
import { shorten } from "../text/phrases.ts";
import type { GitHubApi } from "./api.ts";
import { call, listAll } from "./calls.ts";
import { onStatus } from "./errors.ts";
import { type Post, postFields, toPost } from "./posts.ts";
import { inRepository, type RepositoryRef } from "./refs.ts";
import { MAX_TITLE_LENGTH } from "./render/issue.ts";

const ISSUES = "/repos/{owner}/{repo}/issues";

/** To comment on one, use `createComment` with its number. */
export interface Issue extends Post {
  number: number;
  title: string;
  state: "open" | "closed";
  /** `completed`, `not_planned`, `duplicate` or `reopened`. */
  stateReason: string | null;
  isPull: boolean;
}

const issueSchema = postFields
  .extend({
    number: z.number(),
    title: z.string(),
    state: z.enum(["open", "closed"]),
    state_reason: z.string().nullish(),
    pull_request: z.object({}).nullish(),
  })
  .transform(
    (raw): Issue => ({
      ...toPost(raw),
      number: raw.number,
      title: raw.title,
      state: raw.state,
      stateReason: raw.state_reason ?? null,
      isPull: Boolean(raw.pull_request),
    }),
  );

/** Null if it does not exist, was deleted, or is closed to us. */
export function getIssue(api: GitHubApi, ref: RepositoryRef, number: number): Promise<Issue | null> {
  return call(api, `GET ${ISSUES}/{number}`, { ...inRepository(ref), number }, issueSchema).catch(
    onStatus([403, 404, 410], null),
  );
}

/**
 * Open and closed issues, newest first, without pull requests; none where issues are disabled or closed to us.
 * GitHub drops the labels of an author who cannot push, so `creator` is the surer way to find our own.
 */
export async function listIssues(api: GitHubApi, ref: RepositoryRef, creator: string): Promise<Issue[]> {
  const parameters = { ...inRepository(ref), state: "all", creator };
  const issues = await listAll(api, `GET ${ISSUES}`, parameters, issueSchema).catch(
    onStatus<Issue[]>([403, 410], []),
  );
  return issues.filter(({ isPull }) => !isPull);
}

export function createIssue(
  api: GitHubApi,
  ref: RepositoryRef,
  { title, body, labels }: { title: string; body: string; labels: string[] },
): Promise<Issue | "disabled" | "forbidden"> {
  const issue = { title: shorten(title, MAX_TITLE_LENGTH), body, labels };
  return call(api, `POST ${ISSUES}`, { ...inRepository(ref), ...issue }, issueSchema)
    .catch(onStatus([410], "disabled"))
    .catch(onStatus([403], "forbidden"));
}

/** `gone` if it was deleted, or issues have been disabled since. */
export function closeIssue(
  api: GitHubApi,
  ref: RepositoryRef,
  number: number,
  reason: "completed" | "not_planned",
): Promise<"closed" | "gone" | "forbidden"> {
  return api
    .request(`PATCH ${ISSUES}/{number}`, {
      ...inRepository(ref),
      number,
      state: "closed",
      state_reason: reason,
    })
    .then(() => "closed" as const, onStatus([404, 410], "gone"))
    .catch(onStatus([403], "forbidden"));
}
