import type { FastifyReply, FastifyRequest } from "fastify";
import { isSameToken } from "../admin-token.ts";

export function hasBearer(request: FastifyRequest, token: string | undefined): boolean {
  const [, given] = /^Bearer +(.+)$/i.exec(request.headers.authorization ?? "") ?? [];
  return given !== undefined && token !== undefined && isSameToken(given, token);
}

export function askForBearer(reply: FastifyReply): FastifyReply {
  return reply
    .code(401)
    .header("www-authenticate", "Bearer")
    .send({ error: "The token is missing or wrong. Send it in the header Authorization: Bearer TOKEN." });
}
