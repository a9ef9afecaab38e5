import { hasStatus, onStatus } from "../../github/errors.ts";
import { getPull, type Pull } from "../../github/pulls.ts";
import { readGitHubHost } from "../../github/settings.ts";
import { parseCommand } from "../../jobs/commands/parse.ts";
import { triggerFor } from "../../jobs/events/pull-request.ts";
import type { PullContext } from "../../jobs/pull-context.ts";
import { catchUp, recover, settleIfKnown } from "../../jobs/recover/recover.ts";
import { isPartial } from "../../jobs/recover/reviews.ts";
import type { ReviewOrder } from "../../jobs/review/review-pull.ts";
import type { Result, Verdict } from "../../review/result.ts";
import { newReviewId } from "../../review/review-id.ts";
import { getReview, lastPublished, postedReview, resultOf } from "../../store/reviews.ts";
import type { Trigger } from "../../store/tables/reviews.ts";
import { withPullRequest } from "../pull-request.ts";
import { reportConfigProblems } from "../review/config-problems.ts";
import { describePost, reviewOnce } from "../review/once.ts";
import { showProgress } from "../review/progress.ts";
import { readScannerFiles } from "../review/scanner-files.ts";
import { findDatabase } from "../store.ts";
import { admitCommand } from "./command.ts";
import { type ActionEvent, readEvent } from "./event.ts";
import type { ActionSettings } from "./settings.ts";

const READ_ONLY =
  "The token may not write to this pull request: a fork's workflow never may, and any other needs `pull-requests: write`.";

export interface Report {
  verdict: Verdict;
  /** Plain text. */
  notes: string[];
  result?: Result;
}

export async function actOnEvent(settings: ActionSettings): Promise<Report> {
  const { environment, eventName, eventPath } = settings;
  const event = await readEvent(eventName, eventPath);
  if (!event) {
    const note = `Skipped this ${eventName} event. Tribunal acts on pull requests, review commands and replies to its findings.`;
    return { verdict: "skipped", notes: [note] };
  }
  const url = `${readGitHubHost(environment).webUrl}/${event.repository}/pull/${event.pullNumber}`;
  const database = await findDatabase(environment);
  return withPullRequest(url, database, "create", (context) => act(context, event, settings));
}

async function act(context: PullContext, event: ActionEvent, settings: ActionSettings): Promise<Report> {
  const pull = await getPull(context.api, context.ref);
  const refusal = event.type === "comment" && (await admitCommand(context, event, pull));
  if (refusal) return { verdict: "skipped", notes: [`Skipped. ${refusal}`] };
  await recover(context);
  // A token that may not write leaves new replies to a run that may.
  await catchUp(context).catch(onStatus([403], null));
  if (event.type === "reply") return reportHeadVerdict(context, pull, "Read the replies.");

  const progress = showProgress(process.stderr);
  const order: ReviewOrder = {
    reviewId: newReviewId(),
    trigger: event.type === "comment" ? "command" : await triggerOf(context, event.action, pull, settings),
    full: event.type === "comment" && /^full\b/i.test(parseCommand(event.comment.body)?.argument ?? ""),
    profile: settings.profile,
    scannerReports: await readScannerFiles(settings.sarifFiles),
    onConfig: ({ problems }) => reportConfigProblems(problems, null),
    onProgress: progress.report,
  };
  const report = await reviewAndReport(context, order, pull).finally(progress.stop);
  return report.result && settings.modelNote
    ? { ...report, notes: [...report.notes, settings.modelNote] }
    : report;
}

/** A commit that was reviewed is reviewed again only where that can add something. */
async function triggerOf(
  { db, key }: PullContext,
  action: string,
  pull: Pull,
  { sarifFiles }: ActionSettings,
): Promise<Trigger> {
  const trigger = triggerFor(action);
  const last = await lastPublished(db, key);
  if (last?.headSha !== pull.headSha || trigger === "label") return trigger;
  const result = resultOf(last);
  return result.gaps.length > 0 || isPartial(result) || sarifFiles.length > 0 ? "rerun" : trigger;
}

async function reviewAndReport(context: PullContext, order: ReviewOrder, pull: Pull): Promise<Report> {
  try {
    const outcome = await reviewOnce(context, order);
    if (outcome.kind === "skipped")
      return await reportHeadVerdict(context, pull, `Not reviewed. ${outcome.reason}`);
    if (outcome.kind === "outdated")
      return { verdict: "incomplete", notes: [`Nothing was posted. ${outcome.reason}`] };
    const { result } = outcome;
    return { verdict: result.verdict, notes: [await describePost(context, result)], result };
  } catch (error) {
    const row = hasStatus(error, 403) ? await getReview(context.db, order.reviewId) : undefined;
    if (!row?.result || row.postUrl) throw error;
    const result = resultOf(row);
    return { verdict: result.verdict, notes: [`This review was not posted. ${READ_ONLY}`], result };
  }
}

/** The verdict that the head has already, so that running a workflow again cannot turn a failure into a pass. */
async function reportHeadVerdict(context: PullContext, pull: Pull, note: string): Promise<Report> {
  const { db, key } = context;
  const isSettled = await settleIfKnown(context).catch(onStatus([403], null));
  const last = await lastPublished(db, key);
  if (last?.headSha !== pull.headSha || !last.verdict) return { verdict: "skipped", notes: [note] };
  const notes = [
    note,
    `The verdict is ${last.verdict}. See ${(await postedReview(db, key, "last"))?.postUrl}`,
  ];
  if (isSettled === null) notes.push(READ_ONLY);
  if (isSettled === false)
    notes.push("Decisions change it at the next review, since the posts do not hold all of the last one.");
  return { verdict: last.verdict, notes };
}
