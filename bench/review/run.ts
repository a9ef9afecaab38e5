import { loadConfig } from "../../src/config/load-config.ts";
import { readOperatorDefaults } from "../../src/config/operator-defaults.ts";
import { parseDiffInTurns } from "../../src/diff/parse-diff.ts";
import { createModelTeam } from "../../src/models/team.ts";
import { GitRepository } from "../../src/repository/git-repository.ts";
import { NO_MEMORY } from "../../src/review/request.ts";
import { review } from "../../src/review/review.ts";
import { readReviewLimits } from "../../src/review/settings.ts";
import type { Commits } from "./samples.ts";

/** Like a running service, it keeps its model clients and the operator's defaults, and nothing of any repository. */
export async function createReviewer(environment: Record<string, string>) {
  const models = createModelTeam(environment);
  const operator = await readOperatorDefaults(environment);
  const { maxTokens } = readReviewLimits(environment);

  return async ({ title, diff, commits }: { title: string; diff: Uint8Array; commits: Commits | null }) => {
    const git = commits && new GitRepository(commits.dir);
    const revisions = git && {
      head: git.snapshot(commits.head),
      base: git.snapshot(commits.base),
      baseTip: git.snapshot(commits.base),
    };
    const files = await parseDiffInTurns(diff);
    const result = await review({
      id: "rev_bench",
      pullNumber: 1,
      change: { title, description: "", linkedIssues: [], headSha: null, files, unlistedFiles: 0 },
      revisions,
      config: await loadConfig({ operator, base: revisions?.baseTip ?? null }),
      models,
      memory: NO_MEMORY,
      maxTokens,
    });
    // A review that gave up would be quick and cheap.
    const failure = result.gaps[0] ?? result.steps.find(({ error }) => error)?.error;
    if (failure) throw new Error(`The review of "${title}" was not whole: ${failure}`);
    return result;
  };
}
