import type { ReviewRow } from "../reviews.ts";
import type { Database } from "../schema.ts";
import { type Filters, type Page, type PageQuery, readPage } from "./page.ts";

const SUMMARY_COLUMNS = [
  ...(["id", "reviewId", "repository", "pullNumber", "title", "author", "url", "headSha"] as const),
  ...(["trigger", "state", "verdict", "postUrl", "error", "costUsd", "ms", "fallbacks"] as const),
  ...(["createdAt", "finishedAt"] as const),
];

/** A review without its result, which can be large. */
export type ReviewSummary = Pick<ReviewRow, (typeof SUMMARY_COLUMNS)[number]>;

type ReviewQuery = PageQuery &
  Filters<Pick<ReviewRow, "repository" | "pullNumber" | "headSha" | "state" | "verdict"> & { since: Date }>;

export function queryReviews(db: Database, query: ReviewQuery): Promise<Page<ReviewSummary>> {
  const { repository, pullNumber, headSha, state, verdict, since } = query;
  const all = db.selectFrom("reviews").select(SUMMARY_COLUMNS);
  const rows = since ? all.where("createdAt", ">=", since.getTime()) : all;
  return readPage(rows, query, {
    repository: repository?.toLowerCase(),
    pullNumber,
    headSha,
    state,
    verdict,
  });
}
