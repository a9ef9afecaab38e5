import type { FileDiff } from "../diff/file-diff.ts";
import { listFiles } from "../github/files.ts";
import { getPull, type Pull } from "../github/pulls.ts";
import { knownCode, locateLines } from "../review/locate.ts";
import { findSecrets } from "../rules/evidence/secrets.ts";
import { listDecisions, markCodeChanged } from "../store/decisions.ts";
import { applyMergedIgnores } from "../store/ignore-comments.ts";
import { forgetAnswers } from "../store/model-answers.ts";
import { followRenames } from "../store/renames.ts";
import { lastPublished } from "../store/reviews.ts";
import { demoteNoisyRules } from "./governance/demote.ts";
import { recordVotes } from "./governance/votes.ts";
import { type JobHandler, jobHandler } from "./job.ts";
import { fileIssues } from "./publish/issues.ts";
import { publicationOf } from "./publish/publication.ts";
import { finishPublishing } from "./publish/publish.ts";
import { retireIssues } from "./publish/retire-issues.ts";
import { openPullContext, type PullContext } from "./pull-context.ts";
import { CLOSE_JOB } from "./pull-jobs.ts";
import { cancelRunning } from "./review/review-pull.ts";
import { patiently, type Services } from "./services.ts";

export function closeHandler({ runtime }: Services): JobHandler {
  return jobHandler(CLOSE_JOB, {
    pool: "events",
    run: patiently(async ({ payload, signal }) =>
      close(await openPullContext(await runtime(), payload, signal)),
    ),
  });
}

async function close(context: PullContext): Promise<void> {
  const { db, api, ref, key } = context;
  const pull = await getPull(api, ref);
  if (pull.state === "open") return;
  await finishPublishing(context);
  await cancelRunning(context, `The pull request was ${pull.state}.`);
  await forgetAnswers(db, key);
  await (pull.state === "closed" ? retireIssues(context, () => "abandoned") : followMerge(context, pull));
  await recordVotes(context);
  await demoteNoisyRules(context);
}

async function followMerge(context: PullContext, pull: Pull): Promise<void> {
  const { db, api, ref, key } = context;
  const review = await lastPublished(db, key);
  if (review && publicationOf(review).output.issues === "merge")
    await fileIssues(context, review, () => true);
  const { files: raw, unlisted } = await listFiles(api, ref, pull.changedFiles);
  // Stored quotes are masked, and nothing that is stored from here may be otherwise.
  const files = (await findSecrets(raw)).maskedFiles;
  await carryDecisionsOver(context, files, unlisted);
  if (pull.baseBranch === pull.repository.defaultBranch)
    await applyMergedIgnores(db, { ...key, url: pull.url }, files);
}

/** Notes what the merge did to decided code, whether or not its last push was reviewed. */
async function carryDecisionsOver(
  { db, key }: PullContext,
  files: FileDiff[],
  unlisted: number,
): Promise<void> {
  const gone = (await listDecisions(db, key)).filter(({ path, finding }) => {
    const file = files.find((candidate) => candidate.path === path || candidate.previousPath === path);
    return file ? file.hunks.length > 0 && !locateLines(knownCode(file, null), finding) : unlisted === 0;
  });
  const renames = new Map(
    files.flatMap(({ path, previousPath }) => (previousPath ? [[previousPath, path] as const] : [])),
  );
  await db.transaction().execute(async (trx) => {
    await markCodeChanged(
      trx,
      key,
      gone.map(({ finding }) => finding.id),
      true,
    );
    await followRenames(trx, key.repository, renames);
  });
}
