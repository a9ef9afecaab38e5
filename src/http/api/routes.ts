import swagger from "@fastify/swagger";
import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import {
  hasZodFastifySchemaValidationErrors,
  jsonSchemaTransform,
  serializerCompiler,
  validatorCompiler,
} from "fastify-type-provider-zod";
import { UsageError } from "../../errors.ts";
import { formatBytes } from "../../text/phrases.ts";
import { VERSION } from "../../version.ts";
import type { Web } from "../web.ts";
import { auditRoutes } from "./audit.ts";
import { askForBearer, hasBearer } from "./bearer.ts";
import { decisionRoutes } from "./decisions.ts";
import { findingRoutes } from "./findings.ts";
import { jobRoutes } from "./jobs.ts";
import { reviewRoutes } from "./reviews.ts";
import { UPLOAD_PATH, uploadRoute } from "./upload.ts";

const PREFIX = "/api/v1";
const BYTES = "application/octet-stream";

export async function apiRoutes(app: FastifyInstance, web: Web): Promise<void> {
  const uploadToken = (await web.runtime()).environment.TRIBUNAL_UPLOAD_TOKEN;
  if (uploadToken === web.adminToken) {
    throw new UsageError("TRIBUNAL_UPLOAD_TOKEN must differ from ADMIN_TOKEN, or CI could do everything.");
  }

  // This is the first hook of a request, so no body is read for a caller without a token.
  app.addHook("onRequest", async (request, reply) => {
    reply.header("cache-control", "no-store");
    if (hasBearer(request, web.adminToken)) return;
    if (!hasBearer(request, uploadToken)) return askForBearer(reply);
    if (request.routeOptions.url === PREFIX + UPLOAD_PATH) return;
    return reply.code(403).send({ error: "TRIBUNAL_UPLOAD_TOKEN can only upload. Use ADMIN_TOKEN." });
  });
  // A file is read from its bytes: curl labels one as a form, and a label seldom names the true encoding.
  app.addHook("preParsing", async ({ raw }) => {
    raw.headers["content-type"] = BYTES;
  });
  app.addContentTypeParser(BYTES, { parseAs: "buffer" }, (_request, body, done) => done(null, body));
  app.setValidatorCompiler(validatorCompiler);
  app.setSerializerCompiler(serializerCompiler);
  app.setErrorHandler(explainRefusal);

  await app.register(swagger, {
    transform: jsonSchemaTransform,
    openapi: {
      openapi: "3.1.0",
      info: { title: "Tribunal", version: VERSION },
      security: [{ adminToken: [] }],
      components: {
        securitySchemes: {
          adminToken: { type: "http", scheme: "bearer", description: "ADMIN_TOKEN" },
          uploadToken: { type: "http", scheme: "bearer", description: "TRIBUNAL_UPLOAD_TOKEN" },
        },
      },
    },
  });
  app.get(`${PREFIX}/openapi.json`, { schema: { hide: true } }, async () => app.swagger());
  for (const routes of [reviewRoutes, findingRoutes, decisionRoutes, jobRoutes, auditRoutes, uploadRoute]) {
    app.register(routes, { ...web, prefix: PREFIX });
  }
}

function explainRefusal(error: FastifyError, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  if (error instanceof UsageError) return reply.code(400).send({ error: error.message });
  if (error.code === "FST_ERR_CTP_BODY_TOO_LARGE") {
    const limit = formatBytes(request.routeOptions.bodyLimit);
    return reply
      .code(413)
      .send({ error: `The body is over the limit of ${limit}. Scan only the changed files.` });
  }
  if (!hasZodFastifySchemaValidationErrors(error)) throw error;
  const faults = error.validation.map(({ instancePath, message }) =>
    `${instancePath.slice(1)} ${message}.`.trim(),
  );
  return reply.code(400).send({ error: [...new Set(faults)].join(" ") });
}
