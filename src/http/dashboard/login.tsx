import type { FastifyInstance, FastifyReply } from "fastify";
import { z } from "zod";
import { recordAudit } from "../../store/audit.ts";
import { counted } from "../../text/phrases.ts";
import { isSameToken } from "../admin-token.ts";
import { Field, Notice } from "../pages/components.tsx";
import { sendPage } from "../pages/page.tsx";
import type { Web } from "../web.ts";
import { ACTOR } from "./action.tsx";
import { Refusal } from "./failure.tsx";
import { localPath, readInput } from "./input.ts";
import { forgiveAttempt, waitBeforeAttempt } from "./login-limit.ts";
import { endSession, hasSession, needsHttps, startSession } from "./session.ts";

export function loginPage(app: FastifyInstance, web: Web): void {
  app.get("/login", async (request, reply) =>
    (await hasSession(request, web)) ? reply.redirect("/", 303) : sendLogin(reply, web, { back: "/" }),
  );

  app.post("/login", async (request, reply) => {
    // Another site could otherwise use up a visitor's attempts.
    if (request.headers["sec-fetch-site"] === "cross-site") {
      throw new Refusal(403, "Sign in from Tribunal's own page.");
    }
    const { token, back } = readInput({ token: z.string().default(""), back: localPath }, request.body);
    const waitMs = await waitBeforeAttempt(web.db, request);
    if (waitMs > 0) {
      const problem = `Too many attempts. Try again in ${counted(Math.ceil(waitMs / 60_000), "minute")}.`;
      return sendLogin(reply.code(429).header("retry-after", Math.ceil(waitMs / 1000)), web, {
        back,
        problem,
      });
    }
    if (!isSameToken(token.trim(), web.adminToken)) {
      request.log.warn({ address: request.ip }, "Refused a sign-in: the token is wrong");
      return sendLogin(reply.code(401), web, { back, problem: "That is not the admin token." });
    }
    await forgiveAttempt(web.db, request);
    await startSession(reply, web);
    await recordAudit(web.db, { actor: ACTOR, action: "session.started", detail: `From ${request.ip}` });
    return reply.redirect(back, 303);
  });
}

export function logoutRoute(app: FastifyInstance, web: Web): void {
  app.post("/logout", async (request, reply) => {
    await endSession(reply, web);
    await recordAudit(web.db, { actor: ACTOR, action: "session.ended", detail: `From ${request.ip}` });
    return reply.redirect("/login", 303);
  });
}

export async function sendLogin(
  reply: FastifyReply,
  web: Web,
  { back, problem }: { back: string; problem?: string },
): Promise<FastifyReply> {
  const bypassesProxy = (await needsHttps(web)) && !reply.request.headers["x-forwarded-proto"];
  return sendPage(reply, {
    title: "Sign in",
    lead: "See what Tribunal reviewed, what it cost, and what it remembers.",
    children: (
      <form class="card stack" method="post" action="/login">
        {problem && <Notice tone="bad">{problem}</Notice>}
        <input type="hidden" name="back" value={back} />
        <Field
          label="Admin token"
          name="token"
          type="password"
          autocomplete="current-password"
          required
          autofocus
          hint={
            <>
              The value of <code>ADMIN_TOKEN</code>. If that is not set, the file <code>admin-token</code> in
              the data folder has it.
              {bypassesProxy &&
                " Use the https address in PUBLIC_URL: the session is not kept over plain HTTP."}
            </>
          }
        />
        <button class="primary" type="submit">
          Sign in
        </button>
      </form>
    ),
  });
}
