import type { FastifyPluginAsyncZod } from "fastify-type-provider-zod";
import { z } from "zod";
import { queryAudit } from "../../store/queries/audit.ts";
import type { Web } from "../web.ts";
import { isoTime, only, pageOf, paging, parameter, refusal, time } from "./schemas.ts";

const entrySchema = z.object({
  id: z.number().int(),
  actor: z.string().describe("A GitHub login, or where the change was made."),
  action: z.string(),
  repository: z.string().nullable(),
  detail: z.string(),
  createdAt: time,
});

const filters = z.object({ repository: parameter.repository, actor: parameter.text, action: parameter.text });

export const auditRoutes: FastifyPluginAsyncZod<Web> = async (app, { db }) => {
  app.get(
    "/audit",
    {
      schema: {
        operationId: "listAuditEntries",
        summary: "List the audit trail",
        querystring: only({ ...filters.partial().shape, ...paging }),
        response: { 200: pageOf(entrySchema), "4xx": refusal },
      },
    },
    async ({ query }) => {
      const { items, nextCursor } = await queryAudit(db, query);
      return { items: items.map((entry) => ({ ...entry, createdAt: isoTime(entry.createdAt) })), nextCursor };
    },
  );
};
