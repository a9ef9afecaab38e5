import type { FastifyPluginAsyncZod } from "fastify-type-provider-zod";
import { z } from "zod";
import { resultSchema, VERDICTS } from "../../review/result.ts";
import { queryReviews, type ReviewSummary } from "../../store/queries/reviews.ts";
import { getReview, resultOf } from "../../store/reviews.ts";
import { REVIEW_STATES, TRIGGERS } from "../../store/tables/reviews.ts";
import type { Web } from "../web.ts";
import { isoTime, only, pageOf, paging, parameter, refusal, time } from "./schemas.ts";

const reviewSchema = z.object({
  id: z.string(),
  repository: z.string(),
  pullNumber: z.number().int(),
  title: z.string(),
  author: z.string(),
  url: z.string(),
  headSha: z.string(),
  trigger: z.enum(TRIGGERS),
  state: z.enum(REVIEW_STATES),
  verdict: z.enum(VERDICTS).nullable().describe("As it stands after later decisions."),
  postUrl: z.string().nullable(),
  error: z.string().nullable(),
  costUsd: z.number().nullable(),
  ms: z.number().nullable(),
  createdAt: time,
  finishedAt: time.nullable(),
});

const filters = z.object({
  repository: parameter.repository,
  pullNumber: parameter.pullNumber,
  headSha: parameter.sha,
  state: parameter.oneOf(REVIEW_STATES),
  verdict: parameter.oneOf(VERDICTS),
  since: z
    .union([z.iso.date(), z.iso.datetime({ offset: true })], {
      error: "must be a date or time such as 2026-01-31 or 2026-01-31T09:00:00Z",
    })
    .transform((text) => new Date(text)),
});

export const reviewRoutes: FastifyPluginAsyncZod<Web> = async (app, { db }) => {
  app.get(
    "/reviews",
    {
      schema: {
        operationId: "listReviews",
        summary: "List reviews",
        querystring: only({ ...filters.partial().shape, ...paging }),
        response: { 200: pageOf(reviewSchema), "4xx": refusal },
      },
    },
    async ({ query }) => {
      const { items, nextCursor } = await queryReviews(db, query);
      return { items: items.map(present), nextCursor };
    },
  );

  app.get(
    "/reviews/:id",
    {
      schema: {
        operationId: "getReview",
        summary: "Get a review with its result",
        params: z.object({ id: parameter.text }),
        querystring: only({}),
        response: { 200: reviewSchema.extend({ result: resultSchema.nullable() }), "4xx": refusal },
      },
    },
    async ({ params }, reply) => {
      const row = await getReview(db, params.id);
      if (!row) return reply.code(404).send({ error: "There is no such review." });
      return { ...present(row), result: row.result === null ? null : resultOf(row) };
    },
  );
};

function present(row: ReviewSummary): z.infer<typeof reviewSchema> {
  return { ...row, id: row.reviewId, createdAt: isoTime(row.createdAt), finishedAt: isoTime(row.finishedAt) };
}
