import { needing } from "../auth.ts";
import { announceOnPull } from "../conversation.ts";
import { git } from "../git.ts";
import { bodyText, found, ok, paged, Refusal, type RepositoryCall, type Routes } from "../http.ts";
import { pullJson, shortPullJson } from "../shapes.ts";
import type { PullState } from "../state.ts";

const MAX_LISTED_FILES = 3000;
const MAX_DIFF_FILES = 300;
const MAX_DIFF_LINES = 20_000;

export const pullRoutes: Routes = {
  "GET /repos/{owner}/{repo}/pulls": needing("pull_requests:read", (call) => {
    const wanted = call.url.searchParams.get("state") ?? "open";
    const pulls = call.repository.pulls.filter(({ state }) => wanted === "all" || state === wanted);
    return paged(call, pulls.reverse(), (pull) => shortPullJson(call.world, pull));
  }),

  "GET /repos/{owner}/{repo}/pulls/{number}": needing("pull_requests:read", (call) =>
    call.headers.accept?.endsWith("diff") ? wholeDiff(pullOf(call)) : ok(pullJson(call.world, pullOf(call))),
  ),

  "PATCH /repos/{owner}/{repo}/pulls/{number}": needing("pull_requests:write", (call) => {
    const pull = pullOf(call);
    const changes = { body: { from: pull.body } };
    pull.body = bodyText(call.body.body ?? pull.body, { required: false });
    const pull_request = pullJson(call.world, pull);
    const fields = { number: pull.number, changes, pull_request };
    void announceOnPull(call.world, pull, "pull_request.edited", call.actor.login, fields);
    return ok(pull_request);
  }),

  "GET /repos/{owner}/{repo}/pulls/{number}/files": needing("pull_requests:read", (call) =>
    paged(call, pullOf(call).files.slice(0, MAX_LISTED_FILES), (file) => file),
  ),
};

export function pullOf({ repository, params }: RepositoryCall): PullState {
  return found(repository.pulls.find(({ number }) => number === Number(params.number)));
}

function wholeDiff({ repository, files, baseSha, headSha }: PullState) {
  const tooLarge = (limit: string) =>
    new Refusal(406, `Sorry, the diff exceeded the maximum number of ${limit}`, [
      { field: "diff", code: "too_large" },
    ]);
  if (files.length > MAX_DIFF_FILES) throw tooLarge(`files (${MAX_DIFF_FILES})`);
  const body = git(repository.dir, ["diff", "-M", `${baseSha}...${headSha}`]);
  if (body.split("\n").length > MAX_DIFF_LINES) throw tooLarge(`lines (${MAX_DIFF_LINES})`);
  return { status: 200, body, headers: { "content-type": "application/vnd.github.diff; charset=utf-8" } };
}
