import { z } from "zod";
import { shorten } from "../text/phrases.ts";
import type { GitHubApi, Parameters } from "./api.ts";
import { call, pages } from "./calls.ts";
import { onStatus } from "./errors.ts";
import { inRepository, type RepositoryRef } from "./refs.ts";

export const MAX_CHECK_SUMMARY_BYTES = 65_535;
const MAX_CHECK_TITLE_CHARACTERS = 255;

export interface CheckRun {
  id: number;
  externalId: string | null;
  /** Null until it is completed. */
  conclusion: string | null;
}

export interface CheckRunKey {
  name: string;
  headSha: string;
  externalId: string;
}

export interface CheckRunState {
  state: "in_progress" | "success" | "neutral" | "failure" | "cancelled";
  title: string;
  summary: string;
}

const checkRunSchema = z
  .object({ id: z.number(), external_id: z.string().nullable(), conclusion: z.string().nullable() })
  .transform(
    ({ id, external_id, conclusion }): CheckRun => ({ id, externalId: external_id || null, conclusion }),
  );

/** `forbidden` with a person's token, or without `checks: write`. */
export function createCheckRun(
  api: GitHubApi,
  ref: RepositoryRef,
  run: CheckRunKey & CheckRunState,
): Promise<CheckRun | "forbidden"> {
  const key = { name: run.name, head_sha: run.headSha, external_id: run.externalId };
  const parameters = { ...inRepository(ref), ...key, ...stateFields(run) };
  return call(api, "POST /repos/{owner}/{repo}/check-runs", parameters, checkRunSchema).catch(
    onStatus([403], "forbidden"),
  );
}

/** Does nothing where the run is gone or the permission was withdrawn, which must not hold up a review. */
export async function updateCheckRun(
  api: GitHubApi,
  ref: RepositoryRef,
  id: number,
  state: CheckRunState,
): Promise<void> {
  await api
    .request("PATCH /repos/{owner}/{repo}/check-runs/{id}", {
      ...inRepository(ref),
      id,
      ...stateFields(state),
    })
    .catch(onStatus([403, 404], null));
}

/** The run that is not completed yet. Null if there is none, its commit is gone, or we may not read checks. */
export function findCheckRun(api: GitHubApi, ref: RepositoryRef, key: CheckRunKey): Promise<CheckRun | null> {
  const route = "GET /repos/{owner}/{repo}/commits/{sha}/check-runs";
  // Without `filter`, only the newest run of each name is listed.
  const parameters = { ...inRepository(ref), sha: key.headSha, check_name: key.name, filter: "all" };
  const search = async (): Promise<CheckRun | null> => {
    for await (const page of pages(
      api,
      route,
      parameters,
      z.object({ check_runs: z.array(checkRunSchema) }),
    )) {
      const found = page.check_runs.find(
        ({ externalId, conclusion }) => externalId === key.externalId && conclusion === null,
      );
      if (found) return found;
    }
    return null;
  };
  return search().catch(onStatus([403, 404, 422], null));
}

function stateFields({ state, title, summary }: CheckRunState): Parameters {
  return {
    ...(state === "in_progress" ? { status: state } : { status: "completed", conclusion: state }),
    output: { title: shorten(title, MAX_CHECK_TITLE_CHARACTERS), summary: fitSummary(summary) },
  };
}

// Unlike a comment's limit, this one counts bytes. A refused update would leave the check in progress for ever.
function fitSummary(summary: string): string {
  if (Buffer.byteLength(summary) <= MAX_CHECK_SUMMARY_BYTES) return summary;
  const room = new Uint8Array(MAX_CHECK_SUMMARY_BYTES - Buffer.byteLength("…"));
  return `${summary.slice(0, new TextEncoder().encodeInto(summary, room).read)}…`;
}
