import { z } from "zod";
import { likenessInFile } from "../../decisions/match.ts";
import { byImportance, type Finding, findingSchema, isAtLeast } from "../../findings/finding.ts";
import { createOnce } from "../../github/create-once.ts";
import { onStatus } from "../../github/errors.ts";
import { createIssue, type Issue, listIssues } from "../../github/issues.ts";
import type { IssueLink } from "../../github/render/finding-text.ts";
import { fitForMarker } from "../../github/render/inline-comment.ts";
import { renderIssue } from "../../github/render/issue.ts";
import { readMarker, withMarker } from "../../github/render/marker.ts";
import { getRepository } from "../../github/repositories.ts";
import { listDecisions } from "../../store/decisions.ts";
import { findingsOfPull, issueUse, type StoredFinding, updateFinding } from "../../store/findings.ts";
import { withLock } from "../../store/locks.ts";
import { type ReviewRow, resultOf } from "../../store/reviews.ts";
import type { PullContext } from "../pull-context.ts";
import { publicationOf } from "./publication.ts";

const LABEL = "tribunal";
const MARKER = "observation";
const markerSchema = z.object({ reviewId: z.string(), finding: findingSchema });

type TrackedIssue = Issue & z.infer<typeof markerSchema>;

/** Gives each `wanted` observation an issue, or links the one that tracks it. The rest stay in the review. */
export async function fileIssues(
  context: PullContext,
  review: ReviewRow,
  wanted: (finding: StoredFinding) => boolean,
): Promise<void> {
  const { db, api, ref, key, signal } = context;
  const decided = new Set((await listDecisions(db, key)).map(({ finding }) => finding.id));
  const observations = (await findingsOfPull(db, key))
    .filter((row) => isTrackable(row) && !decided.has(row.findingId) && wanted(row))
    .sort((a, b) => byImportance(a.finding, b.finding));
  const repository = observations.length > 0 ? await getRepository(api, ref) : null;
  if (!repository?.hasIssues) return;
  const publishable = observations.filter(({ finding }) => repository.isPrivate || !isSensitive(finding));
  const { files } = resultOf(review);

  // Two pull requests with the same observation must not both find it missing.
  await withLock(db, { name: `issues:${key.repository}`, holder: review.reviewId, signal }, async () => {
    const { closedByUs, paths } = await issueUse(db, key);
    // An issue that a person declined stays declined. One that was completed does not cover a new occurrence.
    const stands = ({ state, stateReason, number }: Issue): boolean =>
      state === "open" || (stateReason !== "completed" && !closedByUs.has(number));
    const tracked = (await trackedIssues(context)).filter(stands);
    for (const { id, finding } of publishable) {
      const names = [finding.path, files.find(({ path }) => path === finding.path)?.previousPath];
      let issue = tracked.find(
        (other) =>
          [other.finding.path, paths.get(other.number)].some((path) => path && names.includes(path)) &&
          likenessInFile(finding, other.finding).same,
      );
      if (
        !issue &&
        tracked.filter(({ reviewId }) => reviewId === review.reviewId).length <
          publicationOf(review).output.maxIssues
      ) {
        const created = await createTracked(context, review, finding).catch(onStatus([404, 422], null));
        if (created === null) continue;
        if (typeof created === "string") return;
        issue = created;
        tracked.push(created);
      }
      if (!issue) continue;
      const isOurs = issue.reviewId === review.reviewId && issue.finding.id === finding.id;
      await updateFinding(db, id, { issueNumber: issue.number, issueState: isOurs ? "filed" : "linked" });
    }
  });
}

function isTrackable({ state, issueState, finding }: StoredFinding): boolean {
  const checked = finding.placement !== "overflow" && finding.verification !== "unverified";
  return (
    state === "open" &&
    (issueState ?? "closed") === "closed" &&
    checked &&
    !finding.blocking &&
    isAtLeast(finding.severity, "medium")
  );
}

function isSensitive({ category, personas }: Finding): boolean {
  return category === "security" || personas.includes("security");
}

// Listed rather than searched, because GitHub's search lags behind.
async function trackedIssues({ api, ref }: PullContext): Promise<TrackedIssue[]> {
  const issues = await listIssues(api, ref, api.self.login);
  return issues.flatMap((issue) => {
    const marker = api.isUs(issue.author) ? readMarker(issue.body, MARKER, markerSchema) : null;
    return marker ? { ...issue, ...marker } : [];
  });
}

function createTracked(
  context: PullContext,
  review: ReviewRow,
  finding: Finding,
): Promise<TrackedIssue | "disabled" | "forbidden"> {
  const { reviewId, headSha, pullNumber } = review;
  const marker = markerSchema.parse({ reviewId, finding: fitForMarker({ ...finding, suggestion: null }) });
  const { title, body } = renderIssue(finding, { ...publicationOf(review), headSha, pullNumber });
  const issue = { title, body: withMarker(body, MARKER, marker, { compress: true }), labels: [LABEL] };
  let attempts = 0;
  return createOnce<TrackedIssue | "disabled" | "forbidden">({
    // The caller has only just listed them.
    find: async () =>
      attempts === 0
        ? null
        : (await trackedIssues(context)).find(
            (other) => other.reviewId === reviewId && other.finding.id === finding.id,
          ),
    async create() {
      attempts++;
      const created = await createIssue(context.api, context.ref, issue);
      return typeof created === "string" ? created : { ...created, ...marker };
    },
  });
}

export async function issueLinks({ db, key }: PullContext): Promise<Record<string, IssueLink>> {
  return Object.fromEntries(
    (await findingsOfPull(db, key)).flatMap(({ findingId, issueNumber: number, issueState }) =>
      number === null || issueState === "closed"
        ? []
        : [[findingId, { number, existing: issueState === "linked" }]],
    ),
  );
}
