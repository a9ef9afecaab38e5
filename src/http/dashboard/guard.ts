import type { FastifyInstance } from "fastify";
import { z } from "zod";
import { isSameToken } from "../admin-token.ts";
import type { Web } from "../web.ts";
import { Refusal } from "./failure.tsx";
import { sendLogin } from "./login.tsx";
import { csrfToken, hasSession } from "./session.ts";

const signedForm = z.object({ csrf: z.string() });

/** Every route of this scope needs a session, and every change needs a form from that session's own pages. */
export function requireSession(app: FastifyInstance, web: Web): void {
  app.addHook("onRequest", async (request, reply) => {
    if (await hasSession(request, web)) return;
    return sendLogin(reply.code(401), web, { back: request.method === "GET" ? request.url : "/" });
  });
  app.addHook("preHandler", async (request) => {
    if (request.method === "GET" || request.method === "HEAD") return;
    if (!isSameToken(signedForm.safeParse(request.body).data?.csrf ?? "", csrfToken(request))) {
      throw new Refusal(
        403,
        "The form is out of date, so nothing was changed. Reload its page and try again.",
      );
    }
  });
}
