import type { RepositoryConfig } from "../../config/repository-config.ts";
import { getPull, type Pull } from "../../github/pulls.ts";
import { reviewRefusal } from "../../github/reviews.ts";
import { rememberAnswers } from "../../models/remembering.ts";
import type { Progress } from "../../review/request.ts";
import type { Result } from "../../review/result.ts";
import { review } from "../../review/review.ts";
import type { ScannerReport } from "../../rules/evidence/scanner-report.ts";
import { maskSecrets } from "../../rules/evidence/secrets.ts";
import { answerStore } from "../../store/model-answers.ts";
import {
  getReview,
  type ReviewRow,
  resultOf,
  reviewsInState,
  startReview,
  updateReview,
} from "../../store/reviews.ts";
import type { Trigger } from "../../store/tables/reviews.ts";
import { announceFailed } from "../notify/announce.ts";
import { discardIfOvertaken } from "../publish/discard.ts";
import { storeResult } from "../publish/publication.ts";
import { finishPublishing, publish } from "../publish/publish.ts";
import type { PullContext } from "../pull-context.ts";
import { withBudget } from "./budget.ts";
import { abandonCheckRun, openCheckRun, showingProgress } from "./check-run.ts";
import { whyNeedless, whyUnwanted } from "./eligibility.ts";
import { type ConfigOverrides, type OpenedRepository, withRepository } from "./open-repository.ts";
import { gatherRequest } from "./request.ts";
import { ensureCurrent, Outdated, whileCurrent } from "./watch.ts";

export interface ReviewOrder extends ConfigOverrides {
  /** The same for every attempt at one job. */
  reviewId: string;
  trigger: Trigger;
  full: boolean;
  scannerReports?: ScannerReport[];
  /** May throw, to stop the review before it begins. */
  onConfig?: (config: RepositoryConfig) => void;
  onProgress?: (progress: Progress) => void;
  /** Told of a model's answer that could not be kept for a later attempt. */
  onUnkept?: (error: unknown) => void;
}

export type ReviewOutcome =
  | { kind: "published"; result: Result }
  | { kind: "skipped"; reason: string }
  | { kind: "outdated"; reason: string; pull: Pull };

/** Reviews a pull request's head and publishes the result. Safe to repeat after a failure at any point. */
export async function reviewPull(context: PullContext, order: ReviewOrder): Promise<ReviewOutcome> {
  const { db, api, ref } = context;
  const { reviewId, trigger, profile, override } = order;
  // What an earlier attempt or job stored goes out first, since this review builds on it.
  await finishPublishing(context);
  const begun = await getReview(db, reviewId);
  if (begun?.state === "published") return { kind: "published", result: resultOf(begun) };

  const pull = await getPull(api, ref);
  const skip = async (reason: string): Promise<ReviewOutcome> => {
    if (begun?.state === "running") await cancel(context, begun, reason);
    return { kind: "skipped", reason };
  };
  try {
    if (begun && begun.headSha !== pull.headSha) throw new Outdated(pull);
    const needless = await whyNeedless(context, pull, trigger);
    if (needless) return await skip(needless);
    return await withRepository(context, pull, { profile, override }, async (repository) => {
      order.onConfig?.(repository.config);
      const unwanted = await whyUnwanted(context, repository.config.settings, pull, trigger);
      return unwanted
        ? skip(unwanted)
        : { kind: "published", result: await run(context, order, pull, repository) };
    });
  } catch (error) {
    if (!(error instanceof Outdated)) throw error;
    const overtaken = await getReview(db, reviewId);
    if (overtaken && error.pull.state === "open")
      await announceFailed(context.runtime, overtaken, "stale_head");
    await cancelRunning(context, error.message);
    return { kind: "outdated", reason: error.message, pull: error.pull };
  }
}

async function run(
  context: PullContext,
  order: ReviewOrder,
  pull: Pull,
  repository: OpenedRepository,
): Promise<Result> {
  const { db, key } = context;
  const { reviewId, trigger, full } = order;
  await cancelRunning(context, "Another review took its place.", reviewId);
  const { url, headSha } = pull;
  const started = await startReview(db, {
    ...key,
    reviewId,
    trigger,
    title: await maskSecrets(pull.title),
    url,
    headSha,
    author: pull.author.login,
  });
  const row = repository.config.settings.output.checkRun ? await openCheckRun(context, started) : started;
  const request = await gatherRequest(context, pull, repository, order);

  const result = await whileCurrent(context, pull, (signal) =>
    withBudget(context, (budget) =>
      showingProgress(context, row, (show) =>
        review({
          ...request,
          models: request.models && rememberAnswers(request.models, answerStore(db, key, order.onUnkept)),
          full,
          budget,
          signal,
          onProgress(progress) {
            show(progress);
            order.onProgress?.(progress);
          },
        }),
      ),
    ),
  );

  await ensureCurrent(context, pull);
  const stored = await storeResult(context, result, pull, repository);
  await publish(context, stored).catch(async (error: unknown) => {
    const moved = reviewRefusal(error) === "commit_gone" && (await discardIfOvertaken(context, stored));
    throw moved ? new Outdated(moved) : error;
  });
  return result;
}

export async function cancelRunning(context: PullContext, reason: string, except?: string): Promise<void> {
  for (const row of await reviewsInState(context.db, context.key, ["running"])) {
    if (row.reviewId !== except) await cancel(context, row, reason);
  }
}

async function cancel(context: PullContext, row: ReviewRow, reason: string): Promise<void> {
  await abandonCheckRun(context, row, { state: "cancelled", title: "Cancelled", summary: reason });
  await updateReview(context.db, row.reviewId, { state: "cancelled", error: reason, finishedAt: Date.now() });
}
