import { createHash, createHmac, randomBytes } from "node:crypto";
import type { FastifyReply, FastifyRequest } from "fastify";
import { z } from "zod";
import { putValue, readValues, removeValue } from "../../store/instance-values.ts";
import type { Database } from "../../store/schema.ts";
import { DAY_MS } from "../../time.ts";
import { isSameToken } from "../admin-token.ts";

/** How long the link waits to be opened, and how long the visit that it starts may last. */
export const SETUP_MS = DAY_MS;

const COOKIE = "tribunal_setup";
const PATH = "/setup";

// There is one of each: a new link ends the last link, and opening it ends the last visit.
const LINK = "setup.link";
const VISIT = "setup.visit";

const passSchema = z.object({ hash: z.string(), issuedAt: z.number() });

export async function newSetupLink(db: Database, baseUrl: string): Promise<string> {
  return `${baseUrl}${PATH}?token=${await issue(db, LINK)}`;
}

/** A link that is left in an old log must not lead to the dashboard of a service that was configured by hand. */
export async function endSetupLink(db: Database): Promise<void> {
  await removeValue(db, LINK);
}

/** Exchanges the link's token for a cookie. False if it is wrong, used or old. */
export async function redeemLink(
  db: Database,
  token: string,
  reply: FastifyReply,
  secure: boolean,
): Promise<boolean> {
  if ((await issuedAt(db, LINK, token)) === null || !(await removeValue(db, LINK))) return false;
  reply.setCookie(COOKIE, await issue(db, VISIT), {
    path: PATH,
    httpOnly: true,
    // A strict cookie would stay behind when GitHub sends the browser back.
    sameSite: "lax",
    secure,
    maxAge: SETUP_MS / 1000,
  });
  return true;
}

/** Null unless the caller is the one who opened the link. */
export async function visitStartedAt(db: Database, request: FastifyRequest): Promise<number | null> {
  const token = request.cookies[COOKIE];
  return token ? issuedAt(db, VISIT, token) : null;
}

export async function closeSetup(db: Database, reply: FastifyReply): Promise<void> {
  await removeValue(db, LINK);
  await removeValue(db, VISIT);
  reply.clearCookie(COOKIE, { path: PATH });
}

/** What each form must send back. Only a holder of the cookie can work it out. */
export function formToken(request: FastifyRequest): string {
  return createHmac("sha256", request.cookies[COOKIE] ?? "")
    .update("form")
    .digest("hex");
}

async function issue(db: Database, name: string): Promise<string> {
  // Hexadecimal, since terminals leave a final dash out of a link.
  const token = randomBytes(24).toString("hex");
  await putValue(db, name, JSON.stringify({ hash: hashOf(token), issuedAt: Date.now() }));
  return token;
}

async function issuedAt(db: Database, name: string, token: string): Promise<number | null> {
  const text = (await readValues(db, [name])).get(name);
  if (!text) return null;
  const pass = passSchema.parse(JSON.parse(text));
  return isSameToken(hashOf(token), pass.hash) && Date.now() < pass.issuedAt + SETUP_MS
    ? pass.issuedAt
    : null;
}

function hashOf(token: string): string {
  return createHash("sha256").update(token).digest("hex");
}
