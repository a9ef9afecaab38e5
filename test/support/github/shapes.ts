// The state as GitHub's REST API and webhooks write it.
import { crc32 } from "node:zlib";
import {
  type AppState,
  type CheckRunState,
  type CommentState,
  type InstallationState,
  type IssueState,
  isBot,
  type PullState,
  type RepositoryState,
  type ReviewCommentState,
  type ReviewState,
  type World,
} from "./state.ts";

const webUrl = (world: World, repository: RepositoryState) => `${world.url}/${repository.fullName}`;
const apiUrl = (world: World, repository: RepositoryState) => `${world.url}/repos/${repository.fullName}`;
export const pullUrl = (world: World, pull: PullState) =>
  `${webUrl(world, pull.repository)}/pull/${pull.number}`;
export const threadId = (first: { id: number }) => `PRRT_${first.id}`;

export function userJson(login: string, type = isBot(login) ? "Bot" : "User") {
  return { login, id: crc32(login), node_id: `U_${crc32(login)}`, type, site_admin: false };
}

export function repositoryJson(world: World, repository: RepositoryState) {
  return {
    id: repository.id,
    node_id: `R_${repository.id}`,
    name: repository.name,
    full_name: repository.fullName,
    owner: userJson(repository.owner, "Organization"),
    private: repository.private,
    visibility: repository.private ? "private" : "public",
    fork: false,
    archived: false,
    has_issues: repository.hasIssues,
    default_branch: repository.defaultBranch,
    url: apiUrl(world, repository),
    html_url: webUrl(world, repository),
    clone_url: `${webUrl(world, repository)}.git`,
  };
}

function postJson(repository: RepositoryState, post: Omit<CommentState, "reactions">) {
  // GitHub hides private membership of an organisation, so this field proves nothing about permissions.
  const association = post.author in repository.collaborators ? "CONTRIBUTOR" : "NONE";
  return {
    id: post.id,
    node_id: `N_${post.id}`,
    user: userJson(post.author),
    body: post.body,
    author_association: association,
    created_at: post.createdAt,
    updated_at: post.createdAt,
  };
}

export function issueJson(world: World, repository: RepositoryState, issue: IssueState | PullState) {
  const isPull = "headSha" in issue;
  const html_url = `${webUrl(world, repository)}/${isPull ? "pull" : "issues"}/${issue.number}`;
  const url = `${apiUrl(world, repository)}/pulls/${issue.number}`;
  return {
    ...postJson(repository, issue),
    number: issue.number,
    html_url,
    title: issue.title,
    body: issue.body || null,
    state: issue.state,
    state_reason: issue.stateReason,
    labels: issue.labels.map((name) => ({ id: crc32(name), name, color: "ededed" })),
    comments: issue.comments.length,
    ...(isPull && { draft: issue.draft, pull_request: { url, html_url } }),
  };
}

/** As lists and review events give it, without the counts. */
export function shortPullJson(world: World, pull: PullState) {
  const { pull_request, state_reason, comments, ...issue } = issueJson(world, pull.repository, pull);
  const base = repositoryJson(world, pull.repository);
  const fork = {
    ...pull.repository,
    id: crc32(pull.author),
    owner: pull.author,
    fullName: `${pull.author}/${base.name}`,
  };
  const head = pull.fork ? { ...repositoryJson(world, fork), fork: true } : base;
  const end = (repo: typeof base, ref: string, sha: string) => ({
    label: `${repo.owner.login}:${ref}`,
    ref,
    sha,
    repo,
  });
  return {
    ...issue,
    url: pull_request!.url,
    merged_at: pull.merged ? pull.createdAt : null,
    head: end(head, pull.branch, pull.headSha),
    base: end(base, pull.baseBranch, pull.baseSha),
  };
}

export function pullJson(world: World, pull: PullState) {
  return {
    ...shortPullJson(world, pull),
    merged: pull.merged,
    commits: pull.commits.length,
    changed_files: pull.files.length,
    additions: pull.files.reduce((sum, file) => sum + file.additions, 0),
    deletions: pull.files.reduce((sum, file) => sum + file.deletions, 0),
  };
}

export function commentJson(
  world: World,
  repository: RepositoryState,
  issue: IssueState,
  comment: CommentState,
) {
  return {
    ...postJson(repository, comment),
    html_url: `${issueJson(world, repository, issue).html_url}#issuecomment-${comment.id}`,
    reactions: { total_count: comment.reactions.length },
  };
}

export function reviewJson(world: World, pull: PullState, review: ReviewState) {
  return {
    ...postJson(pull.repository, review),
    html_url: `${pullUrl(world, pull)}#pullrequestreview-${review.id}`,
    state: review.state,
    commit_id: review.commitId,
    submitted_at: review.state === "PENDING" ? undefined : review.createdAt,
  };
}

export function reviewCommentJson(world: World, pull: PullState, comment: ReviewCommentState) {
  return {
    ...postJson(pull.repository, comment),
    html_url: `${pullUrl(world, pull)}#discussion_r${comment.id}`,
    pull_request_review_id: comment.reviewId,
    in_reply_to_id: comment.inReplyTo ?? undefined,
    commit_id: comment.line ? pull.headSha : comment.commitId,
    original_commit_id: comment.commitId,
    path: comment.path,
    subject_type: comment.originalLine ? "line" : "file",
    side: comment.side,
    line: comment.line,
    original_line: comment.originalLine,
    start_line: comment.startLine,
    start_side: comment.startLine ? comment.side : null,
    reactions: { total_count: comment.reactions.length },
  };
}

export function checkRunJson(world: World, repository: RepositoryState, run: CheckRunState) {
  const pull_requests = repository.pulls
    .filter((pull) => pull.headSha === run.headSha && pull.state === "open" && !pull.fork)
    .map(({ id, number, headSha, baseSha }) => ({
      id,
      number,
      head: { sha: headSha },
      base: { sha: baseSha },
    }));
  return {
    id: run.id,
    name: run.name,
    head_sha: run.headSha,
    external_id: run.externalId,
    html_url: `${webUrl(world, repository)}/runs/${run.id}`,
    details_url: run.detailsUrl,
    status: run.status,
    conclusion: run.conclusion,
    output: { title: run.title, summary: run.summary },
    app: appJson(world, world.app),
    check_suite: { id: crc32(run.headSha), head_sha: run.headSha, pull_requests },
    pull_requests,
  };
}

export function appJson(world: World, { id, slug, name, owner, permissions, events }: AppState) {
  return {
    id,
    slug,
    name,
    owner: userJson(owner),
    html_url: `${world.url}/apps/${slug}`,
    permissions,
    events,
  };
}

export function installationJson({ app }: World, { id, account }: InstallationState) {
  return {
    id,
    account: userJson(account, "Organization"),
    app_id: app.id,
    app_slug: app.slug,
    repository_selection: "selected",
    permissions: app.permissions,
    events: app.events,
    suspended_at: null,
  };
}
