import { listDecisions } from "../../store/decisions.ts";
import { findingsOfPull } from "../../store/findings.ts";
import { lastPublished, resultOf, reviewsInState } from "../../store/reviews.ts";
import { editPost } from "../publish/post.ts";
import { publicationOf } from "../publish/publication.ts";
import { ownThreads } from "../publish/threads.ts";
import type { PullContext } from "../pull-context.ts";
import { ownPosts } from "./posts.ts";
import { isPartial } from "./reviews.ts";
import { type Entry, type State, withoutState, withState } from "./state.ts";

/** Leaves what the database knows of the pull request on our latest post, where `recover` finds it. */
export async function saveState(context: PullContext): Promise<void> {
  const { db, key } = context;
  const last = await lastPublished(db, key);
  const postIds = (await reviewsInState(db, key, ["published"])).flatMap(({ postId }) => postId ?? []);
  const posts = await ownPosts(context);
  const post = posts.find(({ id }) => id === postIds.at(-1));
  if (!last || !post) return;
  const result = resultOf(last);
  const { baseSha, problems } = publicationOf(last);
  const state: State = {
    reviewId: last.reviewId,
    postIds,
    headSha: last.headSha,
    baseSha,
    verdict: last.verdict ?? result.verdict,
    checkRunId: last.checkRunId,
    problems,
    // The findings are in the entries, and what was never posted stays off GitHub.
    result: isPartial(result) ? null : { ...result, findings: [], dropped: [], observed: [], steps: [] },
    hadGaps: result.gaps.length > 0,
    entries: await entriesOf(context),
  };
  await editPost(context, post, withState(post.body, state));
  for (const earlier of posts.filter((other) => other !== post && other.state))
    await editPost(context, earlier, withoutState(earlier.body));
}

async function entriesOf(context: PullContext): Promise<Entry[]> {
  const { db, key } = context;
  const [findings, decisions, threads] = await Promise.all([
    findingsOfPull(db, key),
    listDecisions(db, key),
    ownThreads(context),
  ]);
  return findings
    .filter(({ state, fixedAt }) => state === "open" || fixedAt !== null)
    .map(({ findingId, finding, state, fixedAt, thread, lastReplyId, issueNumber, issueState }) => ({
      findingId,
      finding,
      state,
      fixedAt,
      thread,
      wasResolved: threads.get(findingId)?.isResolved ?? false,
      lastReplyId,
      decisionUrl: decisions.find((decision) => decision.finding.id === findingId)?.url ?? null,
      issueNumber,
      issueState,
    }));
}
