import { type ConfigSources, type LoadedConfig, loadConfig } from "../../config/load-config.ts";
import type { Pull } from "../../github/pulls.ts";
import { getBranchTip, getRepository, type Repository } from "../../github/repositories.ts";
import type { OpenedPullRequest, Remote } from "../../repository/cache.ts";
import type { Snapshot } from "../../repository/snapshot.ts";
import type { PullContext } from "../pull-context.ts";

const CENTRAL_REPOSITORY = ".tribunal";

export interface OpenedRepository extends OpenedPullRequest {
  config: LoadedConfig;
}

export type ConfigOverrides = Pick<ConfigSources, "profile" | "override">;

/** Fetches a pull request's commits and reads its config from the base branch, for as long as `work` runs. */
export async function withRepository<Value>(
  context: PullContext,
  pull: Pull,
  overrides: ConfigOverrides,
  work: (repository: OpenedRepository) => Promise<Value>,
): Promise<Value> {
  const { api, ref, runtime } = context;
  const [tip, centralRepository] = await Promise.all([
    getBranchTip(api, ref, pull.baseBranch),
    getRepository(api, { owner: ref.owner, repo: CENTRAL_REPOSITORY }),
  ]);
  // Once it is merged, the branch's tip holds the change itself, and the merge base with it says nothing.
  const baseSha = (pull.state === "open" && tip) || pull.baseSha;
  const wanted = { number: pull.number, baseBranch: pull.baseBranch, headSha: pull.headSha, baseSha };

  return runtime.gitCache.use(remoteOf(pull.repository, context), wanted, async (opened) => {
    const load = (snapshot: Snapshot | null): Promise<LoadedConfig> => {
      const central = snapshot && { snapshot, repositoryName: ref.repo };
      return loadConfig({ operator: runtime.operator, base: opened.baseTip, central, ...overrides });
    };
    const config = centralRepository
      ? await runtime.gitCache.useDefaultBranch(remoteOf(centralRepository, context), load)
      : await load(null);
    return work({ ...opened, config });
  });
}

function remoteOf({ id, cloneUrl }: Repository, { api, target, signal }: PullContext): Remote {
  return { repositoryId: id, installationId: target.installationId, cloneUrl, token: api.gitToken, signal };
}
