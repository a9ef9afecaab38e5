import type { Insertable } from "kysely";
import type { Pull } from "../../github/pulls.ts";
import { STANDALONE_OUTPUT } from "../../github/render/review-options.ts";
import { sumUsage } from "../../models/model.ts";
import type { Result, Verdict } from "../../review/result.ts";
import type { PullKey } from "../../store/pull-requests.ts";
import type { Tables } from "../../store/schema.ts";
import type { Publication } from "../publish/publication.ts";
import type { OwnPost } from "./posts.ts";
import type { State } from "./state.ts";

const PARTIAL = "This review was recovered from its post, which holds only part of it.";

/** Whether a result lacks what it takes to compute a verdict, or to leave a file unread. */
export function isPartial({ notices }: Result): boolean {
  return notices.includes(PARTIAL);
}

/** A row for each post, oldest first, and one for the last review if that had nothing to post. */
export function reviewRows(
  key: PullKey,
  pull: Pull,
  posts: OwnPost[],
  state: State | null,
): Insertable<Tables["reviews"]>[] {
  const publication: Publication = {
    output: { ...STANDALONE_OUTPUT, checkRun: true, issues: "off", maxIssues: 0 },
    problems: state?.problems ?? [],
    alerting: [],
    repositoryUrl: pull.repository.url,
    baseSha: state?.baseSha ?? pull.baseSha,
  };
  const latestIds = [state?.reviewId, posts.at(-1)?.manifest.reviewId];
  const rows = posts.map(({ id, url, manifest }, index) => ({
    // A summary that is kept up to date takes on the manifest of a later review.
    reviewId:
      index < posts.length - 1 && latestIds.includes(manifest.reviewId) ? `rev_post${id}` : manifest.reviewId,
    headSha: manifest.headSha ?? "",
    verdict: manifest.verdict,
    postId: id,
    postUrl: url,
  }));
  const isLast = ({ reviewId }: (typeof rows)[number]): boolean => reviewId === state?.reviewId;
  const { reviewId = "", headSha = "", verdict = "incomplete", checkRunId } = state ?? {};
  const last = state ? [{ ...rows.find(isLast), reviewId, headSha, verdict, checkRunId }] : [];

  return [...rows.filter((row) => !isLast(row)), ...last].map((row, index, { length }) => {
    const known = row.reviewId === state?.reviewId ? state : null;
    const at = Date.now() - length + index;
    return {
      ...key,
      ...row,
      title: pull.title,
      author: pull.author.login,
      url: pull.url,
      trigger: "manual",
      state: "published",
      result: JSON.stringify(
        known?.result ?? partialResult(row, known?.hadGaps ?? row.verdict === "incomplete"),
      ),
      publication: JSON.stringify(publication),
      createdAt: at,
      finishedAt: at,
    };
  });
}

function partialResult(
  { reviewId, headSha, verdict }: { reviewId: string; headSha: string; verdict: Verdict },
  hadGaps: boolean,
): Result {
  return {
    schema: 1,
    id: reviewId,
    verdict,
    summary: "",
    headSha,
    findings: [],
    suppressed: [],
    dropped: [],
    silenced: [],
    observed: [],
    fixed: [],
    block: null,
    gaps: hadGaps ? ["The review could not finish."] : [],
    notices: [PARTIAL],
    files: [],
    specialists: {},
    steps: [],
    evidence: { rules: 0, secrets: 0, scanners: 0, dependencies: 0 },
    walkthrough: [],
    diagram: null,
    incremental: false,
    usage: sumUsage([]),
    ms: 0,
  };
}
