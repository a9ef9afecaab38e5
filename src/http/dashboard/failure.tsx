import type { FastifyError, FastifyReply, FastifyRequest } from "fastify";
import { sendPage } from "../pages/page.tsx";

/** A request that cannot be served, with a message for the person who made it. */
export class Refusal extends Error {
  readonly statusCode: number;

  constructor(statusCode: number, message: string) {
    super(message);
    this.statusCode = statusCode;
  }
}

export function sendFailure(err: FastifyError, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const status = err.statusCode && err.statusCode < 500 ? err.statusCode : 500;
  if (status === 500) request.log.error({ err, route: request.routeOptions.url }, "A page failed");
  return sendPage(reply.code(status), {
    title: status === 404 ? "Not found" : "That did not work",
    lead: status === 500 ? "The page failed. The service's log has the cause." : err.message,
    children: (
      <a class="button" href="/">
        Go to the overview
      </a>
    ),
  });
}
