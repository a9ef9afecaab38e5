import { needing } from "../auth.ts";
import {
  created,
  found,
  invalid,
  ok,
  paged,
  Refusal,
  type Reply,
  type RepositoryCall,
  type Routes,
} from "../http.ts";
import { checkRunJson } from "../shapes.ts";
import type { CheckRunState } from "../state.ts";
import { announce } from "../webhooks.ts";
import { hasCommit } from "./repositories.ts";

const MAX_SUMMARY_BYTES = 65_535;
const STATUSES = ["queued", "in_progress", "completed"];
const CONCLUSIONS = ["action_required", "cancelled", "failure", "neutral", "success", "skipped", "timed_out"];

export const checkRunRoutes: Routes = {
  "POST /repos/{owner}/{repo}/check-runs": writing((call) => {
    const { name, head_sha: headSha, external_id: externalId = "" } = call.body;
    if (!name) throw invalid("name", "name can't be blank");
    if (!hasCommit(call.repository, headSha)) throw new Refusal(422, `No commit found for SHA: ${headSha}`);
    const blank = { status: "queued", conclusion: null, title: null, summary: null, detailsUrl: null };
    const run = updated({ id: call.world.nextId(), name, headSha, externalId, ...blank }, call.body);
    call.repository.checkRuns.push(run);
    return created(announced(call, "created", run));
  }),

  "PATCH /repos/{owner}/{repo}/check-runs/{id}": writing((call) => {
    const run = updated(
      found(call.repository.checkRuns.find(({ id }) => id === Number(call.params.id))),
      call.body,
    );
    return ok(
      call.body.conclusion
        ? announced(call, "completed", run)
        : checkRunJson(call.world, call.repository, run),
    );
  }),

  "GET /repos/{owner}/{repo}/commits/{sha}/check-runs": needing("checks:read", (call) => {
    const { check_name, filter = "latest" } = Object.fromEntries(call.url.searchParams);
    const runs = call.repository.checkRuns
      .filter(({ headSha, name }) => headSha === call.params.sha && (!check_name || name === check_name))
      .reverse()
      .filter((run, _, all) => filter === "all" || run === all.find(({ name }) => name === run.name));
    const page = paged(call, runs, (run) => checkRunJson(call.world, call.repository, run));
    return { ...page, body: { total_count: runs.length, check_runs: page.body } };
  }),
};

function writing(handle: (call: RepositoryCall) => Reply) {
  return needing("checks:write", (call) => {
    if (call.actor.kind === "user") throw new Refusal(403, "You must authenticate via a GitHub App.");
    return handle(call);
  });
}

function updated(run: CheckRunState, { status, conclusion, output, details_url }: any): CheckRunState {
  if (status && !STATUSES.includes(status)) throw invalid("status", `${status} is not a status`);
  if ((conclusion || status === "completed") && !CONCLUSIONS.includes(conclusion))
    throw invalid("conclusion", `${conclusion} is not a conclusion`);
  if (output && (typeof output.title !== "string" || typeof output.summary !== "string"))
    throw invalid("output", "title and summary are required");
  if (output && Buffer.byteLength(output.summary) > MAX_SUMMARY_BYTES)
    throw invalid("summary", `summary exceeds a maximum bytesize of ${MAX_SUMMARY_BYTES}`);
  if (details_url && !/^https?:\/\//.test(details_url))
    throw invalid("details_url", "must use the http or https scheme");
  // A completed run cannot be started again; that takes a new one.
  if (conclusion) Object.assign(run, { status: "completed", conclusion });
  else if (status && run.status !== "completed") run.status = status;
  if (output) Object.assign(run, { title: output.title, summary: output.summary });
  run.detailsUrl = details_url ?? run.detailsUrl;
  return run;
}

function announced({ world, repository, actor }: RepositoryCall, action: string, run: CheckRunState) {
  const check_run = checkRunJson(world, repository, run);
  void announce(world, {
    name: `check_run.${action}`,
    sender: actor.login,
    repository,
    payload: { check_run },
  });
  return check_run;
}
