import { type CheckRunState, createCheckRun, findCheckRun, updateCheckRun } from "../../github/check-runs.ts";
import { createOnce } from "../../github/create-once.ts";
import type { Progress } from "../../review/request.ts";
import { type ReviewRow, updateReview } from "../../store/reviews.ts";
import type { PullContext } from "../pull-context.ts";

const NAME = "Tribunal";
const PROGRESS_EVERY_MS = 5000;

// A re-run names no pull request when it comes from a fork, so the check run carries the number itself.
const keyOf = ({ headSha, pullNumber, reviewId }: ReviewRow): Parameters<typeof findCheckRun>[2] => ({
  name: NAME,
  headSha,
  externalId: `${pullNumber}:${reviewId}`,
});

export function pullNumberOf(externalId: string | null): number | null {
  return Number(/^(\d+):rev_/.exec(externalId ?? "")?.[1]) || null;
}

export async function openCheckRun({ api, ref, db }: PullContext, review: ReviewRow): Promise<ReviewRow> {
  // Only an App or a workflow may create one.
  if (!api.self.isBot) return review;
  const key = keyOf(review);
  const run = await createOnce<Awaited<ReturnType<typeof createCheckRun>>>({
    find: () => findCheckRun(api, ref, key),
    create: () => createCheckRun(api, ref, { ...key, ...running("Reading the change") }),
  });
  return run === "forbidden" ? review : updateReview(db, review.reviewId, { checkRunId: run.id });
}

export async function setCheckRun(
  { api, ref }: PullContext,
  review: ReviewRow,
  state: CheckRunState,
): Promise<void> {
  if (review.checkRunId !== null) await updateCheckRun(api, ref, review.checkRunId, state);
}

/** Ends the check run of an unfinished review, which may have crashed before it could note the run's id. */
export async function abandonCheckRun(
  context: PullContext,
  review: ReviewRow,
  state: CheckRunState,
): Promise<void> {
  const checkRunId = (await findCheckRun(context.api, context.ref, keyOf(review)))?.id ?? review.checkRunId;
  await setCheckRun(context, { ...review, checkRunId }, state);
}

/** Shows on the check run how far `work` is. No update is left in flight, which could reopen the finished check. */
export async function showingProgress<Value>(
  context: PullContext,
  review: ReviewRow,
  work: (onProgress: (progress: Progress) => void) => Promise<Value>,
): Promise<Value> {
  const stage = { name: "", started: 0, finished: 0 };
  let shown = "";
  let updating = Promise.resolve();
  const timer = setInterval(() => {
    const title = `${stage.name}: ${stage.finished} of ${stage.started} done`;
    if (stage.started === 0 || title === shown) return;
    shown = title;
    // Progress is a courtesy: its failure must not fail the review.
    updating = updating.then(() => setCheckRun(context, review, running(title))).catch(() => {});
  }, PROGRESS_EVERY_MS);
  try {
    return await work((progress) => {
      if (progress.type === "finished") stage.finished++;
      else {
        const name = stageOf(progress.step);
        Object.assign(
          stage,
          name === stage.name ? { started: stage.started + 1 } : { name, started: 1, finished: 0 },
        );
      }
    });
  } finally {
    clearInterval(timer);
    await updating;
  }
}

function stageOf(step: string): string {
  if (step.startsWith("specialist/")) return "Specialists";
  return step === "verifier" ? "Verifying findings" : "Writing the review";
}

function running(title: string): CheckRunState {
  return { state: "in_progress", title, summary: "Tribunal is reviewing this commit." };
}
