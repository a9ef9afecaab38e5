import {
  addComment,
  addLoneComment,
  addReaction,
  addReview,
  announceComment,
  announceOnPull,
  setResolved,
} from "./conversation.ts";
import { filesFromDiff } from "./from-diff.ts";
import { type Files, mergedTree, type NewCommit, parentsOf, treeOf, writeCommit } from "./git.ts";
import { commitOnBranch, moveHead } from "./pull-history.ts";
import { checkRunJson, pullJson, pullUrl } from "./shapes.ts";
import { newIssue, type PullState, type RepositoryState, type ReviewState, type World } from "./state.ts";
import { announce, type Notice } from "./webhooks.ts";

export interface PullOptions extends Notice {
  files?: Files;
  /** A unified diff. The files that it starts from are first committed to the base branch. */
  diff?: string | Uint8Array;
  title?: string;
  body?: string;
  /** `author`, or `outsider` for a fork. */
  author?: string;
  draft?: boolean;
  fork?: boolean;
  labels?: string[];
  branch?: string;
  base?: string;
}

/** Who does it, and whether GitHub tells of it. */
interface By extends Notice {
  author?: string;
}

export type StandInPull = Awaited<ReturnType<typeof openPull>>;

export async function openPull(world: World, repository: RepositoryState, options: PullOptions) {
  const { title = "Change the shop", body = "", labels = [], draft = false, fork = false } = options;
  const { author = fork ? "outsider" : "author", base = repository.defaultBranch } = options;
  const issue = newIssue(world, repository, { author, title, body, labels });
  const pull: PullState = {
    ...issue,
    repository,
    draft,
    fork,
    merged: false,
    branch: options.branch ?? `change-${issue.number}`,
    baseBranch: base,
    headSha: "",
    baseSha: "",
    commits: [],
    files: [],
    reviews: [],
    reviewComments: [],
  };
  const tip = () => [repository.branches.get(base)!];
  const rebuilt = options.diff ? filesFromDiff(options.diff) : null;
  if (rebuilt)
    commitOnBranch(repository, base, {
      parents: tip(),
      author,
      message: "Earlier work",
      files: rebuilt.base,
    });
  moveHead(
    pull,
    { parents: tip(), author, message: title, files: { ...rebuilt?.head, ...options.files } },
    [],
  );
  repository.pulls.push(pull);
  const ref = { owner: repository.owner, repo: repository.name, number: pull.number };
  const handle = Object.assign(
    pull,
    { ref, url: pullUrl(world, pull) },
    pushes(world, pull),
    talk(world, pull),
    lifecycle(world, pull),
    checks(world, pull),
  );
  await announceChange(world, pull, "opened", options);
  return handle;
}

function announceChange(world: World, pull: PullState, action: string, by: By = {}, fields: object = {}) {
  const payload = { number: pull.number, pull_request: pullJson(world, pull), ...fields };
  return announceOnPull(world, pull, `pull_request.${action}`, by.author ?? pull.author, payload, {
    webhook: by.webhook,
  });
}

/** Each resolves to the new head. */
function pushes(world: World, pull: PullState) {
  const { dir, branches } = pull.repository;
  const baseTip = () => branches.get(pull.baseBranch)!;
  const push = async (commit: Omit<NewCommit, "author">, kept: string[], by: By = {}) => {
    const before = pull.headSha;
    moveHead(pull, { ...commit, author: by.author ?? pull.author }, kept);
    const after = pull.headSha;
    if (pull.state === "open") await announceChange(world, pull, "synchronize", by, { before, after });
    return after;
  };
  return {
    push: (files: Files, by?: By) =>
      push({ parents: [pull.headSha], message: "Follow up", files }, pull.commits, by),
    /** Replaces the last commit, with the same author date. */
    amend(files: Files, by?: By) {
      const parents = parentsOf(dir, pull.headSha);
      const commit = { parents, message: `Amend ${pull.headSha}`, tree: treeOf(dir, pull.headSha), files };
      return push(commit, pull.commits.slice(0, -1), by);
    },
    /** Onto the base branch's tip (move that with `repository.commit`), as one commit. */
    rebase(by?: By) {
      const tree = mergedTree(dir, baseTip(), pull.headSha);
      return push({ parents: [baseTip()], message: `Rebase ${pull.headSha}`, tree }, [], by);
    },
    mergeBaseIn(by?: By) {
      const tree = mergedTree(dir, pull.headSha, baseTip());
      return push({ parents: [pull.headSha, baseTip()], message: "Merge the base", tree }, pull.commits, by);
    },
  };
}

/** By `maintainer`, unless another author is given. */
function talk(world: World, pull: PullState) {
  const firstOfThread = ({ id }: { id: number }) => {
    const { inReplyTo } = pull.reviewComments.find((comment) => comment.id === id)!;
    return pull.reviewComments.find((comment) => comment.id === (inReplyTo ?? id))!;
  };
  const resolver =
    (resolved: boolean) =>
    (comment: { id: number }, { author = "maintainer", webhook }: By = {}) =>
      setResolved(world, pull, firstOfThread(comment), { resolved, sender: author, webhook });
  return {
    async comment(body: string, { author = "maintainer", webhook }: By = {}) {
      const comment = addComment(world, pull, author, body);
      await announceComment(
        world,
        "created",
        { repository: pull.repository, issue: pull, comment },
        { webhook },
      );
      return comment;
    },
    async reply(to: { id: number }, body: string, { author = "maintainer", webhook }: By = {}) {
      const first = firstOfThread(to);
      const added = addLoneComment(world, pull, author, { ...first, body, inReplyTo: first.id }, { webhook });
      await added.announced;
      return added.comment;
    },
    /** A review without inline comments; `PENDING` leaves a draft. */
    async review(body: string, options: By & { state?: ReviewState["state"] } = {}) {
      const { author = "maintainer", state = "COMMENTED", webhook } = options;
      const added = addReview(
        world,
        pull,
        { author, body, state, commitId: pull.headSha, comments: [] },
        { webhook },
      );
      await added.announced;
      return added.review;
    },
    resolveThread: resolver(true),
    unresolveThread: resolver(false),
    /** GitHub has no webhook for reactions. */
    react({ id }: { id: number }, content: string, { author = "maintainer" } = {}) {
      const comment = [...pull.comments, ...pull.reviewComments].find((candidate) => candidate.id === id)!;
      addReaction(world, comment, author, content);
    },
  };
}

function lifecycle(world: World, pull: PullState) {
  const change = (action: string, fields: Partial<PullState>, by?: By, extra?: object) =>
    announceChange(world, Object.assign(pull, fields), action, by, extra);
  return {
    close: (by?: By) => change("closed", { state: "closed" }, by),
    reopen: (by?: By) => change("reopened", { state: "open" }, by),
    markReady: (by?: By) => change("ready_for_review", { draft: false }, by),
    edit: (fields: { title?: string; body?: string }, by?: By) => change("edited", fields, by),
    label: (name: string, by?: By) =>
      change("labeled", { labels: [...pull.labels, name] }, by, { label: { name } }),
    unlabel: (name: string, by?: By) =>
      change("unlabeled", { labels: pull.labels.filter((other) => other !== name) }, by, { label: { name } }),
    merge({ author = "maintainer", webhook }: By = {}) {
      commitOnBranch(pull.repository, pull.baseBranch, mergeCommit(pull));
      return change("closed", { state: "closed", merged: true }, { author, webhook });
    },
  };
}

function checks(world: World, pull: PullState) {
  const { repository } = pull;
  return {
    /** Presses "Re-run" on the head's newest check run. */
    rerunCheck({ author = "maintainer", webhook }: By = {}) {
      const run = repository.checkRuns.findLast(({ headSha }) => headSha === pull.headSha);
      if (!run) throw new Error("The head has no check run to run again.");
      const payload = { check_run: checkRunJson(world, repository, run) };
      return announce(world, { name: "check_run.rerequested", sender: author, repository, payload, webhook });
    },
    /** Stores a code-scanning analysis of the head, or of its trial merge as a `pull_request` workflow does. */
    uploadSarif(sarif: object, on: "head" | "merge" = "merge") {
      const ref = `refs/pull/${pull.number}/${on}`;
      const commitSha = on === "head" ? pull.headSha : writeCommit(repository.dir, [ref], mergeCommit(pull));
      repository.analyses = [{ id: world.nextId(), ref, commitSha, sarif }, ...(repository.analyses ?? [])];
    },
  };
}

function mergeCommit({ repository, baseBranch, headSha, number }: PullState): NewCommit {
  const tip = repository.branches.get(baseBranch)!;
  const tree = mergedTree(repository.dir, tip, headSha);
  return { parents: [tip, headSha], tree, author: "maintainer", message: `Merge pull request ${number}` };
}
