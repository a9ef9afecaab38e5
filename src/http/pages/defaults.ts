import cookie from "@fastify/cookie";
import formBody from "@fastify/formbody";
import helmet from "@fastify/helmet";
import type { FastifyInstance } from "fastify";
import { STYLESHEET_HASH } from "./stylesheet.ts";

export const MAX_FORM_BYTES = 64 * 1024;

/**
 * Gives a plugin's scope what pages need: cookies, form bodies, and headers that allow no script and no style
 * but ours. `formOrigins` are the other sites that a form may post or be redirected to.
 */
export async function pageDefaults(app: FastifyInstance, formOrigins: string[] = []): Promise<void> {
  await app.register(helmet, {
    contentSecurityPolicy: {
      useDefaults: false,
      directives: {
        defaultSrc: ["'none'"],
        styleSrc: [`'${STYLESHEET_HASH}'`],
        imgSrc: ["data:"],
        formAction: ["'self'", ...formOrigins],
        baseUri: ["'none'"],
        frameAncestors: ["'none'"],
      },
    },
    xFrameOptions: { action: "deny" },
    // It would bind the operator's whole host name, which is for whatever ends TLS to decide.
    strictTransportSecurity: false,
  });
  await app.register(cookie);
  await app.register(formBody, { bodyLimit: MAX_FORM_BYTES });
  app.addHook("onRequest", async (_request, reply) => void reply.header("cache-control", "no-store"));
}
