import { repositoryFiles } from "../../config/discover.ts";
import type { Environment } from "../../config/environment.ts";
import { type ConfigSources, loadConfig } from "../../config/load-config.ts";
import { readOperatorDefaults } from "../../config/operator-defaults.ts";
import type { FileDiff } from "../../diff/file-diff.ts";
import { MAX_DIFF_BYTES, MAX_PATCH_BYTES, parseDiff } from "../../diff/parse-diff.ts";
import { UsageError } from "../../errors.ts";
import { createBudget } from "../../models/budget.ts";
import { createModelTeam } from "../../models/team.ts";
import { type LocalChange, readLocalChange } from "../../repository/local.ts";
import type { Snapshot } from "../../repository/snapshot.ts";
import { whenRefused } from "../../repository/snapshot.ts";
import { NO_MEMORY, type Progress } from "../../review/request.ts";
import type { Result } from "../../review/result.ts";
import { review } from "../../review/review.ts";
import { newReviewId } from "../../review/review-id.ts";
import { REVIEW_CAP, readReviewLimits } from "../../review/settings.ts";
import { createOsvClient } from "../../rules/evidence/osv.ts";
import type { ScannerReport } from "../../rules/evidence/scanner-report.ts";
import { decodeSource } from "../../text/decode.ts";
import { readUserFile } from "../../text/read-file.ts";
import { reportConfigProblems } from "./config-problems.ts";

/** What the command line gives to a review of any kind. */
export interface ReviewInputs extends Pick<ConfigSources, "profile" | "override"> {
  environment: Environment;
  scannerReports: ScannerReport[];
  onProgress(progress: Progress): void;
}

type Source = Omit<LocalChange, "headSha" | "revisions" | "baseTip"> & {
  [Field in "headSha" | "revisions" | "baseTip"]: LocalChange[Field] | null;
};

export async function reviewLocally(
  { base, diff }: { base?: string; diff?: string },
  { environment, profile, override, scannerReports, onProgress }: ReviewInputs,
): Promise<Result> {
  const models = createModelTeam(environment);
  const { maxTokens, maxReviewUsd } = readReviewLimits(environment);
  const { revisions, baseTip, ...change } = diff
    ? await readDiffFile(diff, base)
    : await readLocalChange(process.cwd(), base);
  const config = await loadConfig({
    operator: await readOperatorDefaults(environment),
    base: baseTip,
    profile,
    override,
  });
  reportConfigProblems(config.problems, override);
  if (baseTip && repositoryFiles(change.files.map(({ path }) => path)).length > 0) {
    console.error(
      "tribunal: Config and rules come from the base branch, so this change's own apply once it is merged. " +
        "Try them now with --config FILE or `tribunal rules test`.",
    );
  }

  return review({
    id: newReviewId(),
    pullNumber: null,
    change: { ...change, linkedIssues: [], unlistedFiles: 0 },
    revisions: revisions && baseTip && { ...revisions, baseTip },
    config,
    models,
    memory: NO_MEMORY,
    maxTokens,
    scannerReports,
    vulnerabilities: createOsvClient(environment),
    budget: maxReviewUsd === null ? undefined : createBudget(maxReviewUsd, REVIEW_CAP),
    onProgress,
  });
}

/** A repository around the command gives its config. Its files are read only if the diff leads to them as they are. */
async function readDiffFile(file: string, base: string | undefined): Promise<Source> {
  const bytes = await readUserFile(file, MAX_DIFF_BYTES);
  const files = parseDiff(bytes);
  if (files.length === 0 && decodeSource(bytes).trim() !== "") {
    const name = file === "-" ? "Standard input" : file;
    throw new UsageError(`${name} is not a unified diff. Make one with \`git diff --no-color\`.`);
  }
  const local = await readLocalChange(process.cwd(), base).catch((error: unknown) => {
    if (error instanceof UsageError && base === undefined) return null;
    throw error;
  });
  const applies = local !== null && (await leadsTo(files, local.revisions.head));
  return {
    title: "",
    description: "",
    files,
    headSha: applies ? local.headSha : null,
    revisions: applies ? local.revisions : null,
    baseTip: local?.baseTip ?? null,
  };
}

async function leadsTo(files: FileDiff[], tree: Snapshot): Promise<boolean> {
  const comparable = files.filter(({ status, hunks }) => status !== "removed" && hunks.length > 0);
  for (const { path, hunks } of comparable) {
    const bytes = await tree.readFile(path, 10 * MAX_PATCH_BYTES).catch(whenRefused(null));
    const lines = bytes ? decodeSource(bytes).split("\n") : [];
    const agrees = hunks.every((hunk) =>
      hunk.lines.every(({ newLine, text }) => newLine === null || lines[newLine - 1]?.trim() === text.trim()),
    );
    if (!agrees) return false;
  }
  return comparable.length > 0;
}
