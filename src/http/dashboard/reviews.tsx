import type { FastifyInstance } from "fastify";
import type { VNode } from "preact";
import { z } from "zod";
import { VERDICTS } from "../../review/result.ts";
import { knownRepositories } from "../../store/known-repositories.ts";
import { queryReviews, type ReviewSummary } from "../../store/queries/reviews.ts";
import { REVIEW_STATES } from "../../store/tables/reviews.ts";
import { visibleText } from "../../text/markdown-code.ts";
import { duration } from "../../time.ts";
import { Badge, Empty, Select } from "../pages/components.tsx";
import type { Web } from "../web.ts";
import { Filters, isFiltered, NoMatch, PAGE_SIZE, Pager, RepositoryFilter } from "./browse.tsx";
import { sendDashboardPage } from "./frame.tsx";
import { readInput, repositoryFilter, rowId } from "./input.ts";
import { reviewLabel, VERDICT_LABELS } from "./labels.ts";
import { Table } from "./table.tsx";
import { cost, sentence, When } from "./values.tsx";

const QUERY = {
  repository: repositoryFilter,
  verdict: z.enum(VERDICTS).optional(),
  state: z.enum(REVIEW_STATES).optional(),
  cursor: rowId.optional(),
};

export function reviewsPage(app: FastifyInstance, { db }: Web): void {
  app.get("/reviews", async (request, reply) => {
    const query = readInput(QUERY, request.query);
    const { items, nextCursor } = await queryReviews(db, { ...query, limit: PAGE_SIZE });
    const verdicts = VERDICTS.map((verdict) => [verdict, VERDICT_LABELS[verdict].label] as const);
    const states = REVIEW_STATES.map((state) => [state, sentence(state)] as const);
    return sendDashboardPage(reply, "Reviews", {
      title: "Reviews",
      lead: "Open one to see its findings, its steps and what it left out.",
      children: (
        <>
          <Filters>
            <RepositoryFilter known={await knownRepositories(db)} chosen={query.repository} />
            <Select
              label="Verdict"
              name="verdict"
              value={query.verdict}
              options={[["", "All"], ...verdicts]}
            />
            <Select label="State" name="state" value={query.state} options={[["", "All"], ...states]} />
          </Filters>
          <ReviewTable
            reviews={items}
            empty={isFiltered(query) ? <NoMatch path="/reviews" /> : <NoReviews />}
          />
          <Pager request={request} next={nextCursor} />
        </>
      ),
    });
  });
}

export function NoReviews(): VNode {
  return (
    <Empty title="No reviews yet">
      Open a pull request in a repository where Tribunal is installed, or comment <code>/review</code> on one.
      If nothing arrives, <code>tribunal doctor</code> says why.
    </Empty>
  );
}

/** A review that failed before it could read its pull request has no title. */
export function titleOf({ title, pullNumber }: ReviewSummary): string {
  return visibleText(title).trim() || `Pull request #${pullNumber}`;
}

export function ReviewBadge({ review }: { review: ReviewSummary }): VNode {
  const { tone, label } = reviewLabel(review);
  return <Badge tone={tone}>{label}</Badge>;
}

export function ReviewTable({ reviews, empty }: { reviews: ReviewSummary[]; empty: VNode }): VNode {
  return (
    <Table
      label="Reviews"
      rows={reviews}
      empty={empty}
      columns={[
        {
          label: "Pull request",
          cell: (review) => (
            <>
              <a href={`/reviews/${encodeURIComponent(review.reviewId)}`}>{titleOf(review)}</a>
              <small>
                {review.repository} #{review.pullNumber}
                {review.author && ` by ${review.author}`} · <When at={review.createdAt} />
              </small>
            </>
          ),
        },
        { label: "Verdict", cell: (review) => <ReviewBadge review={review} /> },
        { label: "Time", kind: "figure", cell: ({ ms }) => (ms === null ? null : duration(ms)) },
        { label: "Cost", kind: "figure", cell: ({ costUsd }) => cost(costUsd) },
      ]}
    />
  );
}
