import { createHmac } from "node:crypto";
import type { FastifyReply, FastifyRequest } from "fastify";
import { deleteSession, isLiveSession, saveSession } from "../../store/sessions.ts";
import { DAY_MS } from "../../time.ts";
import { newToken } from "../admin-token.ts";
import type { Web } from "../web.ts";

const COOKIE = "tribunal_session";
const SESSION_MS = 7 * DAY_MS;

/** Signs the caller in. The reply's scope needs `pageDefaults`. */
export async function startSession(reply: FastifyReply, web: Web): Promise<void> {
  const token = newToken();
  await saveSession(web.db, storedHash(token, web), Date.now() + SESSION_MS);
  reply.setCookie(COOKIE, token, {
    path: "/",
    httpOnly: true,
    // Strict would drop the session on a link from GitHub or from mail.
    sameSite: "lax",
    secure: await needsHttps(web),
    maxAge: SESSION_MS / 1000,
  });
}

export async function hasSession(request: FastifyRequest, web: Web): Promise<boolean> {
  const token = request.cookies[COOKIE];
  return token !== undefined && isLiveSession(web.db, storedHash(token, web));
}

export async function endSession(reply: FastifyReply, web: Web): Promise<void> {
  await deleteSession(web.db, storedHash(reply.request.cookies[COOKIE] ?? "", web));
  reply.clearCookie(COOKIE, { path: "/" });
}

/** What a form must send back. Only a holder of the session's cookie can work it out. */
export function csrfToken(request: FastifyRequest): string {
  return createHmac("sha256", request.cookies[COOKIE] ?? "")
    .update("csrf")
    .digest("base64url");
}

/** Asks PUBLIC_URL and not the request, which a reverse proxy passes on as plain HTTP. */
export async function needsHttps(web: Web): Promise<boolean> {
  return /^https:/i.test((await web.runtime()).environment.PUBLIC_URL ?? "");
}

/** Keyed by the admin token, so that changing it ends every session. */
function storedHash(token: string, { adminToken }: Web): string {
  return createHmac("sha256", adminToken).update(token).digest("hex");
}
