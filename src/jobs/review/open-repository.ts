import { type ConfigSources, type LoadedConfig, loadConfig } from "../../config/load-config.ts";
import type { Pull } from "../../github/pulls.ts";
import { getBranchTip, getRepository, type Repository } from "../../github/repositories.ts";
import type { OpenedPullRequest, Remote } from "../../repository/cache.ts";
import type { Snapshot } from "../../repository/snapshot.ts";
import { declaredRules } from "../../rules/governance/declared.ts";
import type { Demotion } from "../../rules/governance/stages.ts";
import { noteBranchRules, noteConfig } from "../../store/config-notes.ts";
import { listDemotions } from "../../store/rule-states.ts";
import type { PullContext } from "../pull-context.ts";

const CENTRAL_REPOSITORY = ".tribunal";

export interface OpenedRepository extends OpenedPullRequest {
  config: LoadedConfig;
  /** Those that `config` applies. */
  demotions: Demotion[];
}

export type ConfigOverrides = Pick<ConfigSources, "profile" | "override">;

/** Fetches a pull request's commits and reads its config from the base branch, for as long as `work` runs. */
export async function withRepository<Value>(
  context: PullContext,
  pull: Pull,
  overrides: ConfigOverrides,
  work: (repository: OpenedRepository) => Promise<Value>,
): Promise<Value> {
  const { db, api, ref, key, runtime } = context;
  const [tip, centralRepository, stored] = await Promise.all([
    getBranchTip(api, ref, pull.baseBranch),
    getRepository(api, { owner: ref.owner, repo: CENTRAL_REPOSITORY }),
    listDemotions(db, key.repository),
  ]);
  // Once it is merged, the branch's tip holds the change itself, and the merge base with it says nothing.
  const baseSha = (pull.state === "open" && tip) || pull.baseSha;
  const wanted = { number: pull.number, baseBranch: pull.baseBranch, headSha: pull.headSha, baseSha };

  return runtime.gitCache.use(remoteOf(pull.repository, context), wanted, async (opened) => {
    const load = (snapshot: Snapshot | null): Promise<LoadedConfig> => {
      const central = snapshot && { snapshot, repositoryName: ref.repo };
      const demotions = Object.fromEntries(stored.map((demotion) => [demotion.ruleId, demotion]));
      return loadConfig({
        operator: runtime.operator,
        base: opened.baseTip,
        central,
        demotions,
        ...overrides,
      });
    };
    const config = centralRepository
      ? await runtime.gitCache.useDefaultBranch(remoteOf(centralRepository, context), load)
      : await load(null);
    const rules = declaredRules(config);
    // A config that is only being tried out, or that a closed pull request once had, is not the repository's.
    if (!overrides.override && pull.state === "open") {
      await (pull.baseBranch === pull.repository.defaultBranch
        ? noteConfig(db, key.repository, { rules, memory: config.settings.subsystems.memory })
        : noteBranchRules(db, key.repository, rules));
    }
    const demotions = stored.filter(({ ruleId, from }) =>
      rules.some((rule) => rule.ruleId === ruleId && rule.mode === from),
    );
    return work({ ...opened, config, demotions });
  });
}

function remoteOf({ id, cloneUrl }: Repository, { api, target, signal }: PullContext): Remote {
  return { repositoryId: id, installationId: target.installationId, cloneUrl, token: api.gitToken, signal };
}
