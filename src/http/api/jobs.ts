import type { FastifyPluginAsyncZod } from "fastify-type-provider-zod";
import { z } from "zod";
import { listJobs } from "../../jobs/queue/records.ts";
import { JOB_STATES } from "../../store/schema.ts";
import { retryJob } from "../retry-job.ts";
import type { Web } from "../web.ts";
import { API_ACTOR, only, pageOf, paging, parameter, refusal, time } from "./schemas.ts";

const jobSchema = z.object({
  id: z.number().int(),
  kind: z.string(),
  key: z.string(),
  state: z.enum(JOB_STATES),
  attempts: z.number().int(),
  error: z.string().nullable(),
  repository: z.string().nullable(),
  payload: z.unknown().describe("For diagnosis. Its shape may change in any release."),
  runAt: time,
  createdAt: time,
  finishedAt: time.nullable(),
});

const filters = z.object({
  repository: parameter.repository,
  state: parameter.oneOf(JOB_STATES),
  kind: parameter.text,
});

export const jobRoutes: FastifyPluginAsyncZod<Web> = async (app, web) => {
  app.get(
    "/jobs",
    {
      schema: {
        operationId: "listJobs",
        summary: "List jobs, outbound deliveries among them",
        querystring: only({ ...filters.partial().shape, ...paging }),
        response: { 200: pageOf(jobSchema), "4xx": refusal },
      },
    },
    async ({ query }) => {
      const { jobs, nextCursor } = await listJobs(web.db, query);
      return { items: jobs, nextCursor };
    },
  );

  app.post(
    "/jobs/:id/retry",
    {
      schema: {
        operationId: "retryJob",
        summary: "Give a parked job a fresh set of attempts",
        params: z.object({ id: parameter.id }),
        querystring: only({}),
        response: { 204: z.undefined().describe("The job is waiting again."), "4xx": refusal },
      },
    },
    async ({ params: { id } }, reply) => {
      const outcome = await retryJob(web, id, API_ACTOR);
      if (outcome === "missing") return reply.code(404).send({ error: "There is no such job." });
      if (outcome === "not parked")
        return reply.code(409).send({ error: "Only a parked job can be retried." });
      return reply.code(204).send();
    },
  );
};
