import { needing } from "../auth.ts";
import {
  bodyText,
  created,
  found,
  invalid,
  ok,
  paged,
  Refusal,
  type RepositoryCall,
  type Routes,
} from "../http.ts";
import { issueJson } from "../shapes.ts";
import { canPush, type IssueState, newIssue } from "../state.ts";
import { announce } from "../webhooks.ts";

const ISSUES = "/repos/{owner}/{repo}/issues";
const MAX_TITLE_CHARACTERS = 256;

const disabled = () => new Refusal(410, "Issues has been disabled in this repository.");

export const issueRoutes: Routes = {
  [`GET ${ISSUES}`]: needing("issues:read", (call) => {
    const { world, repository, url } = call;
    const { state = "open", labels = "", creator } = Object.fromEntries(url.searchParams);
    const wanted = labels.toLowerCase().split(",").filter(Boolean);
    const listed = [...(repository.hasIssues ? repository.issues : []), ...repository.pulls]
      .filter((issue) => (state === "all" || issue.state === state) && (!creator || issue.author === creator))
      .filter((issue) => wanted.every((label) => issue.labels.some((own) => own.toLowerCase() === label)))
      .sort((a, b) => b.number - a.number);
    return paged(call, listed, (issue) => issueJson(world, repository, issue));
  }),

  [`GET ${ISSUES}/{number}`]: needing("issues:read", (call) =>
    ok(issueJson(call.world, call.repository, issueOf(call))),
  ),

  [`POST ${ISSUES}`]: needing("issues:write", (call) => {
    const { world, repository, actor } = call;
    const { title, labels = [] } = call.body;
    if (!repository.hasIssues) throw disabled();
    if (!title?.trim()) throw invalid("title", "title can't be blank");
    if ([...title].length > MAX_TITLE_CHARACTERS)
      throw invalid("title", `title is too long (maximum is ${MAX_TITLE_CHARACTERS} characters)`);
    if (new Set(labels).size < labels.length) throw invalid("labels", "labels must be unique");
    const kept = actor.kind !== "user" || canPush(repository, actor.login) ? labels : [];
    const body = bodyText(call.body.body, { required: false });
    const issue = newIssue(world, repository, { author: actor.login, title, body, labels: kept });
    repository.issues.push(issue);
    return created(announced(call, "opened", issue));
  }),

  [`PATCH ${ISSUES}/{number}`]: needing("issues:write", (call) => {
    const issue = issueOf(call);
    const { state, state_reason = state === "closed" ? "completed" : "reopened" } = call.body;
    if (state !== "open" && state !== "closed")
      throw invalid("state", "The stand-in changes only an issue's state");
    Object.assign(issue, { state, stateReason: state_reason });
    return ok(announced(call, state === "closed" ? "closed" : "reopened", issue));
  }),
};

/** A pull request is an issue too. */
export function issueOf({ repository, params }: RepositoryCall): IssueState {
  const isIt = ({ number }: IssueState) => number === Number(params.number);
  const pull = repository.pulls.find(isIt);
  if (!pull && !repository.hasIssues) throw disabled();
  return pull ?? found(repository.issues.find(isIt));
}

function announced({ world, repository, actor }: RepositoryCall, action: string, issue: IssueState) {
  const json = issueJson(world, repository, issue);
  void announce(world, {
    name: `issues.${action}`,
    sender: actor.login,
    repository,
    payload: { issue: json },
  });
  return json;
}
