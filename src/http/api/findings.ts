import type { FastifyPluginAsyncZod } from "fastify-type-provider-zod";
import { z } from "zod";
import { CATEGORIES, findingSchema, SEVERITIES } from "../../findings/finding.ts";
import { queryFindings } from "../../store/queries/findings.ts";
import { FINDING_STATES } from "../../store/tables/reviews.ts";
import type { Web } from "../web.ts";
import { isoTime, only, pageOf, paging, parameter, refusal, time } from "./schemas.ts";

const storedFindingSchema = findingSchema.extend({
  repository: z.string(),
  pullNumber: z.number().int(),
  reviewId: z.string().describe("The review that first reported it."),
  state: z.enum(FINDING_STATES),
  issueNumber: z.number().int().nullable(),
  createdAt: time,
  fixedAt: time.nullable(),
});

const filters = z.object({
  repository: parameter.repository,
  pullNumber: parameter.pullNumber,
  reviewId: parameter.text,
  path: parameter.text,
  severity: parameter.oneOf(SEVERITIES),
  category: parameter.oneOf(CATEGORIES),
  ruleId: parameter.text,
  state: parameter.oneOf(FINDING_STATES),
});

export const findingRoutes: FastifyPluginAsyncZod<Web> = async (app, { db }) => {
  app.get(
    "/findings",
    {
      schema: {
        operationId: "listFindings",
        summary: "List findings, each once for its pull request",
        querystring: only({ ...filters.partial().shape, ...paging }),
        response: { 200: pageOf(storedFindingSchema), "4xx": refusal },
      },
    },
    async ({ query }) => {
      const { items, nextCursor } = await queryFindings(db, query);
      return {
        items: items.map(({ finding, createdAt, fixedAt, ...row }) => ({
          ...row,
          ...finding,
          // Only the row follows the renames of later merges.
          path: row.path,
          createdAt: isoTime(createdAt),
          fixedAt: isoTime(fixedAt),
        })),
        nextCursor,
      };
    },
  );
};
