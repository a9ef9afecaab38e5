import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { z } from "zod";
import { UsageError } from "../../errors.ts";
import { GitHubError } from "../../github/errors.ts";
import { recordAudit } from "../../store/audit.ts";
import { isSameToken } from "../admin-token.ts";
import { startSession } from "../dashboard/session.ts";
import { pageDefaults } from "../pages/defaults.ts";
import { closeSetup, formToken, redeemLink, visitStartedAt } from "./access.ts";
import { sendAppPage, sendProposalPage, sendSecretPage } from "./app-pages.tsx";
import { chooseModel } from "./choose-model.ts";
import { adoptApp, proposeApp } from "./create-app.ts";
import { sendClosed, sendFinished, type Turn } from "./frame.tsx";
import { sendInstallPage } from "./install-page.tsx";
import { missingParts } from "./missing.ts";
import { sendModelPage } from "./model-page.tsx";
import { ACTOR, type Setup } from "./setup.ts";

const fieldsSchema = z.record(z.string(), z.string()).catch({});

export async function setupRoutes(app: FastifyInstance, setup: Setup): Promise<void> {
  const { db } = setup;
  await pageDefaults(app);

  app.addHook("onRequest", async (request, reply) => {
    const { token } = fieldsSchema.parse(request.query);
    const secure = browserUrl(request, setup).startsWith("https:");
    // The redirect takes the token out of the address bar.
    if (token && request.method === "GET" && (await redeemLink(db, token, reply, secure)))
      return reply.redirect("/setup", 303);
    if ((await visitStartedAt(db, request)) === null) return sendClosed(reply);
    // Lets the browser say, in a form's Origin header, where it has the page open.
    reply.header("referrer-policy", "same-origin");
  });
  app.addHook("preHandler", async (request, reply) => {
    const { csrf = "" } = fieldsSchema.parse(request.body);
    if (request.method === "POST" && !isSameToken(csrf, formToken(request))) {
      return showStep(
        { reply: reply.code(403), problem: "That form was out of date. Send it again." },
        setup,
      );
    }
  });
  app.setErrorHandler((error, request, reply) => {
    if (!(error instanceof UsageError || error instanceof GitHubError)) throw error;
    const retry = error instanceof GitHubError ? " Reload this page to try again." : "";
    const problem = setup.logging.redact(error.message) + retry;
    return showStep(
      { reply: reply.code(retry ? 502 : 400), problem, entered: fieldsSchema.parse(request.body) },
      setup,
    );
  });

  app.get("/setup", (_request, reply) => showStep({ reply }, setup));
  app.post("/setup/model", async (request, reply) => {
    await chooseModel(setup, fieldsSchema.parse(request.body));
    return reply.redirect("/setup", 303);
  });
  app.post("/setup/app", async (request, reply) => {
    const proposal = await proposeApp(setup, fieldsSchema.parse(request.body), browserUrl(request, setup));
    return sendProposalPage(reply, proposal);
  });
  app.get("/setup/created", async (request, reply) => {
    await adoptApp(setup, fieldsSchema.parse(request.query));
    return reply.redirect("/setup", 303);
  });
  app.get("/setup/installed", (_request, reply) => showStep({ reply }, setup, true));
  app.post("/setup/finish", async (_request, reply) => {
    const [missing] = missingParts(await setup.runtime(), { web: true, worker: true });
    if (missing) throw new UsageError(`No ${missing.part} is configured yet.`);
    await startSession(reply, setup);
    await closeSetup(db, reply);
    await recordAudit(db, { actor: ACTOR, action: "setup.finished", repository: null, detail: "" });
    return sendFinished(reply, setup.adminTokenPath);
  });
}

/** The first step that is not done. The model comes first, so that no pull request arrives before it. */
async function showStep(turn: Turn, setup: Setup, reloads = false): Promise<FastifyReply> {
  const runtime = await setup.runtime();
  if (!runtime.models) return sendModelPage(turn);
  if (!runtime.github) return sendAppPage(turn, setup.given);
  if (!runtime.environment.WEBHOOK_SECRET) return sendSecretPage(turn);
  const since = (await visitStartedAt(setup.db, turn.reply.request)) ?? 0;
  return sendInstallPage(turn, runtime, { since, reloads });
}

/** Where the person has the page open, which on a laptop is not the public address. */
function browserUrl(request: FastifyRequest, { given }: Setup): string {
  const publicUrl = URL.parse(given.PUBLIC_URL ?? "");
  const known =
    URL.parse(request.headers.origin ?? "") ?? (publicUrl?.host === request.host ? publicUrl : null);
  return known?.origin ?? `http://${request.host}`;
}
