import { join } from "node:path";
import { type Files, initBare } from "./git.ts";
import { ensureInstallation, select } from "./installations.ts";
import { openPull, type PullOptions } from "./pull.ts";
import { commitOnBranch } from "./pull-history.ts";
import { repositoryJson } from "./shapes.ts";
import { type IssueState, newIssue, type RepositoryState, type World } from "./state.ts";
import type { Notice } from "./webhooks.ts";

type Settings =
  "private" | "hasIssues" | "defaultBranch" | "installed" | "actionsMayApprove" | "restrictsDismissals";

export interface RepositoryOptions extends Partial<Pick<RepositoryState, Settings | "collaborators">> {
  files?: Files;
}

/** Anyone else, such as `outsider`, can only read, and only a public repository. */
const COLLABORATORS = { maintainer: "admin", author: "write", reviewer: "write" } as const;

export type StandInRepository = ReturnType<typeof createRepository>;

export function createRepository(world: World, fullName: string, options: RepositoryOptions = {}) {
  if (world.repositories.has(fullName.toLowerCase())) throw new Error(`${fullName} exists already.`);
  const [owner, name] = fullName.split("/") as [string, string];
  const { files = { "README.md": `# ${name}\n` }, collaborators, ...settings } = options;
  const id = world.nextId();
  const repository: RepositoryState = {
    id,
    owner,
    name,
    fullName,
    dir: join(world.dir, `${id}.git`),
    private: true,
    hasIssues: true,
    defaultBranch: "main",
    installed: true,
    actionsMayApprove: false,
    restrictsDismissals: false,
    branches: new Map(),
    pulls: [],
    issues: [],
    checkRuns: [],
    analyses: null,
    ...settings,
    collaborators: { ...COLLABORATORS, ...collaborators },
  };
  const { branches, defaultBranch } = repository;
  initBare(repository.dir, defaultBranch);
  commitOnBranch(repository, defaultBranch, { parents: [], author: "maintainer", message: "Start", files });
  world.repositories.set(fullName.toLowerCase(), repository);

  return Object.assign(repository, {
    ref: { owner, repo: name },
    cloneUrl: repositoryJson(world, repository).clone_url,
    installationId: repository.installed ? ensureInstallation(world, owner).id : null,
    openPull: (pull: PullOptions) => openPull(world, repository, pull),
    /** Commits straight to a branch; a new one starts from the default branch. */
    commit(changes: Files, { branch = defaultBranch, message = "Other work" } = {}) {
      const parents = [branches.get(branch) ?? branches.get(defaultBranch)!];
      return commitOnBranch(repository, branch, { parents, author: "maintainer", message, files: changes });
    },
    openIssue(fields: Partial<IssueState> & { title: string }) {
      const issue = {
        ...newIssue(world, repository, { author: "maintainer", body: "", labels: [], ...fields }),
        ...fields,
      };
      repository.issues.push(issue);
      return issue;
    },
    closeIssue(number: number, stateReason: "completed" | "not_planned" = "completed") {
      Object.assign(repository.issues.find((issue) => issue.number === number)!, {
        state: "closed",
        stateReason,
      });
    },
    addToInstallation: (notice?: Notice) => select(world, fullName, true, notice),
    removeFromInstallation: (notice?: Notice) => select(world, fullName, false, notice),
  });
}
