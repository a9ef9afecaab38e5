import type { FastifyPluginAsyncZod } from "fastify-type-provider-zod";
import { z } from "zod";
import { DECISION_TYPES, decisionSchema } from "../../decisions/decision.ts";
import { CATEGORIES } from "../../findings/finding.ts";
import { queryDecisions, removeDecisionById } from "../../store/queries/decisions.ts";
import type { Web } from "../web.ts";
import { API_ACTOR, only, pageOf, paging, parameter, refusal } from "./schemas.ts";

const filters = z.object({
  repository: parameter.repository,
  pullNumber: parameter.pullNumber,
  path: parameter.text,
  type: parameter.oneOf(DECISION_TYPES),
  category: parameter.oneOf(CATEGORIES),
  search: parameter.text.describe("Words that must all occur, in any letter case."),
});

export const decisionRoutes: FastifyPluginAsyncZod<Web> = async (app, { db }) => {
  app.get(
    "/decisions",
    {
      schema: {
        operationId: "listDecisions",
        summary: "List decisions",
        querystring: only({ ...filters.partial().shape, ...paging }),
        response: { 200: pageOf(decisionSchema), "4xx": refusal },
      },
    },
    ({ query }) => queryDecisions(db, query),
  );

  app.delete(
    "/decisions/:id",
    {
      schema: {
        operationId: "removeDecision",
        summary: "Remove a decision, so that its finding can be reported again",
        params: z.object({ id: parameter.id }),
        querystring: only({}),
        response: { 204: z.undefined().describe("Removed."), "4xx": refusal },
      },
    },
    async ({ params }, reply) =>
      (await removeDecisionById(db, params.id, API_ACTOR))
        ? reply.code(204).send()
        : reply.code(404).send({ error: "There is no such decision." }),
  );
};
