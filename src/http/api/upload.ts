import { randomUUID } from "node:crypto";
import type { FastifyPluginAsyncZod } from "fastify-type-provider-zod";
import { z } from "zod";
import { pullJob, REVIEW_JOB } from "../../jobs/pull-jobs.ts";
import { MAX_REPORT_BYTES } from "../../rules/evidence/scanner-report.ts";
import { recordAudit } from "../../store/audit.ts";
import { pullsReviewedAt, saveScannerReport } from "../../store/scanner-reports.ts";
import { counted } from "../../text/phrases.ts";
import type { Web } from "../web.ts";
import { hasBearer } from "./bearer.ts";
import { API_ACTOR, only, parameter, refusal } from "./schemas.ts";
import { splitReport } from "./split-report.ts";

export const UPLOAD_PATH = "/sarif";

const querystring = only({
  repository: parameter.repository,
  sha: parameter.sha.describe("The head commit of the pull request."),
  category: parameter.text
    .max(100, "must have at most 100 characters")
    .optional()
    .describe("Keeps several scans by one tool apart, such as one for each package."),
});

const receiptSchema = z
  .object({
    tools: z.array(z.object({ name: z.string(), results: z.number().int() })),
    pullNumbers: z.array(z.number().int()).describe("The pull requests whose review will be updated."),
  })
  .describe("The report is stored.");

export const uploadRoute: FastifyPluginAsyncZod<Web> = async (app, { queue, adminToken }) => {
  app.post(
    UPLOAD_PATH,
    {
      bodyLimit: MAX_REPORT_BYTES,
      schema: {
        operationId: "uploadReport",
        summary: "Upload SARIF 2.1.0 or ESLint's JSON for a commit",
        security: [{ adminToken: [] }, { uploadToken: [] }],
        consumes: ["application/octet-stream"],
        querystring,
        body: z.unknown().meta({ type: "string", format: "binary", description: "The file as it is." }),
        response: { 202: receiptSchema, "4xx": refusal },
      },
    },
    async (request, reply) => {
      const { repository, sha, category } = request.query;
      const reports = splitReport(Buffer.isBuffer(request.body) ? request.body : Buffer.alloc(0));
      const tools = reports.map(({ name, results }) => ({ name, results: results.length }));

      const pullNumbers = await queue.transaction(async (trx, enqueue) => {
        for (const report of reports) await saveScannerReport(trx, { repository, sha, category }, report);
        const counts = tools.map(({ name, results }) => `${counted(results, "result")} of ${name}`);
        await recordAudit(trx, {
          actor: hasBearer(request, adminToken) ? API_ACTOR : "upload token",
          action: "report.uploaded",
          repository,
          detail: `${counts.join(", ")} for ${sha}`,
        });
        const pulls = await pullsReviewedAt(trx, repository, sha);
        const review = {
          repository,
          installationId: null,
          headSha: sha,
          trigger: "upload",
          full: false,
        } as const;
        await enqueue(
          pulls.map((pullNumber) => pullJob(REVIEW_JOB, { ...review, pullNumber }, `upload:${randomUUID()}`)),
        );
        return pulls;
      });
      return reply.code(202).send({ tools, pullNumbers });
    },
  );
};
