import type { FileDiff } from "../../diff/file-diff.ts";
import type { Pull } from "../../github/pulls.ts";
import type { ReviewRequest } from "../../review/request.ts";
import type { ScannerReport } from "../../rules/evidence/scanner-report.ts";
import type { PullContext } from "../pull-context.ts";
import type { OpenedRepository } from "./open-repository.ts";
import { readChange } from "./read-change.ts";
import { readMemory } from "./read-memory.ts";
import { readScans } from "./read-scans.ts";

/** The `read` stage: everything that the review of a pull request starts from. */
export async function gatherRequest(
  context: PullContext,
  pull: Pull,
  repository: OpenedRepository,
  { reviewId, scannerReports = [] }: { reviewId: string; scannerReports?: ScannerReport[] },
): Promise<ReviewRequest> {
  const { runtime, db, key, signal } = context;
  const { config, revisions, baseTip } = repository;
  const [change, scans] = await Promise.all([
    readChange(context, pull, repository),
    config.settings.subsystems.scanners ? readScans(context, pull.headSha) : null,
  ]);
  return {
    id: reviewId,
    pullNumber: pull.number,
    change,
    revisions: { ...revisions, baseTip },
    config,
    models: runtime.models,
    memory: await readMemory(db, key, change.files),
    maxTokens: runtime.limits.maxTokens,
    scannerReports: [...(scans?.reports ?? []), ...scannerReports],
    notices: [...(scans?.notices ?? []), ...demotionNotices(repository, change.files)],
    vulnerabilities: runtime.vulnerabilities,
    signal,
  };
}

function demotionNotices({ config, demotions }: OpenedRepository, files: FileDiff[]): string[] {
  if (demotions.length === 0) return [];
  const paths = files.map(({ path }) => config.forPath(path)).filter(({ ignored }) => !ignored);
  const inScope = new Set(paths.flatMap(({ rules }) => rules.map(({ id }) => id)));
  return demotions
    .filter(({ ruleId }) => inScope.has(ruleId))
    .map(
      ({ ruleId, from, to, reason }) =>
        `The rule ${ruleId} is demoted from ${from} to ${to}. ${reason} Undo that on the dashboard, or edit the rule's mode.`,
    );
}
