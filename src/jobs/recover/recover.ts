import type { Decision } from "../../decisions/decision.ts";
import { onStatus } from "../../github/errors.ts";
import { getPull } from "../../github/pulls.ts";
import type { Thread } from "../../github/threads.ts";
import { findingsOfPull } from "../../store/findings.ts";
import { addRecovered } from "../../store/recovered.ts";
import { getReview, lastPublished, resultOf, updateReview } from "../../store/reviews.ts";
import { ownThreads, syncThreads } from "../publish/threads.ts";
import type { PullContext } from "../pull-context.ts";
import { decideFromReplies, logReply } from "../replies/decide.ts";
import { settle } from "../settle.ts";
import { type KnownEntry, knownFindings } from "./findings.ts";
import { history, ownPosts } from "./posts.ts";
import { isPartial, reviewRows } from "./reviews.ts";
import { saveState } from "./save.ts";

/**
 * Fills the database from Tribunal's own posts, unless it has the latest review already. Changes nothing on
 * GitHub. Gives the decisions that it logged.
 */
export async function recover(context: PullContext): Promise<Decision[]> {
  const { db, api, ref, key } = context;
  const { posts, saved } = history(await ownPosts(context));
  const latest = posts.at(-1);
  if (!latest) return [];
  // An older state still knows findings that no thread carries, but not how the pull request stands.
  const current = saved?.postIds.includes(latest.id) ? saved : null;
  const reviewId = current?.reviewId ?? latest.manifest.reviewId;
  if (await getReview(db, reviewId)) return [];

  const [pull, threads] = await Promise.all([getPull(api, ref), ownThreads(context)]);
  const entries = knownFindings(saved?.entries ?? [], threads);
  const findings = entries.map(({ finding, wasResolved: _, decisionUrl: __, ...entry }) => {
    const { path, severity, category, ruleId } = finding;
    const columns = { ...key, ...entry, reviewId, path, severity, category, ruleId };
    return { ...columns, finding: JSON.stringify(finding), createdAt: Date.now() };
  });
  await addRecovered(db, reviewRows(key, pull, posts, current), findings);
  const decisions = await recallDecisions(context, entries, threads);

  if (current?.result) {
    // A decision's id belongs to the database that logged it. Zero is none.
    const suppressed = current.result.suppressed.map((finding) => ({
      ...finding,
      decisionId: decisions.find(({ url }) => url === finding.decision.url)?.id ?? 0,
    }));
    const stillOpen = entries
      .filter(({ state, findingId }) => state === "open" && suppressed.every(({ id }) => id !== findingId))
      .map(({ finding }) => finding);
    await updateReview(db, reviewId, {
      result: JSON.stringify({ ...current.result, suppressed, findings: stillOpen }),
    });
  }
  return decisions;
}

async function recallDecisions(
  context: PullContext,
  entries: KnownEntry[],
  threads: Map<string, Thread>,
): Promise<Decision[]> {
  const urls = new Map(entries.map(({ findingId, decisionUrl }) => [findingId, decisionUrl]));
  const decisions: Decision[] = [];
  for (const stored of await findingsOfPull(context.db, context.key)) {
    const reply = threads
      .get(stored.findingId)
      ?.comments.find(({ url }) => url === urls.get(stored.findingId));
    // Where the token may not ask who can write, the finding counts again.
    const decision = reply && (await logReply(context, reply, stored).catch(onStatus([403], undefined)));
    if (typeof decision === "object") decisions.push(decision);
  }
  return decisions;
}

/** Acts on what people did in our threads while nothing listened. Gives the new decisions. */
export async function catchUp(context: PullContext): Promise<Decision[]> {
  const last = await lastPublished(context.db, context.key);
  if (last) await syncThreads(context, last.headSha);
  return decideFromReplies(context);
}

/** Brings the verdict up to date, unless part of the last review is lost: a blocker could be in that part. */
export async function settleIfKnown(context: PullContext): Promise<boolean> {
  const last = await lastPublished(context.db, context.key);
  const isKnown = last !== undefined && !isPartial(resultOf(last));
  if (isKnown) await settle(context);
  await saveState(context);
  return isKnown;
}
