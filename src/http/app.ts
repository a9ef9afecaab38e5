import type { AddressInfo } from "node:net";
import {
  type FastifyBaseLogger,
  type FastifyError,
  type FastifyInstance,
  fastify,
  LogController,
} from "fastify";
import type { ServiceSettings } from "../config/service-settings.ts";
import { messageOf, UsageError } from "../errors.ts";

/** Bounds how long a client may take to send a request. GitHub itself gives up after ten seconds. */
const REQUEST_TIMEOUT_MS = 60_000;

/** A server with no routes. Each group of routes is a plugin, with its own parsers, hooks and guards. */
export function createApp(log: FastifyBaseLogger): FastifyInstance {
  const app = fastify({
    loggerInstance: log,
    // URLs can hold one-time tokens, and a line for each health check would bury the rest.
    logController: new LogController({ disableRequestLogging: true }),
    childLoggerFactory: (logger) => logger,
    requestTimeout: REQUEST_TIMEOUT_MS,
  });
  app.setNotFoundHandler((_request, reply) => reply.code(404).send({ error: "There is no such route." }));
  app.setErrorHandler<FastifyError>((err, request, reply) => {
    if (err.statusCode && err.statusCode < 500)
      return reply.code(err.statusCode).send({ error: err.message });
    log.error({ err, route: request.routeOptions.url }, "A request failed");
    return reply.code(500).send({ error: "The request failed. The service's log has the cause." });
  });
  return app;
}

/** Resolves to the address at which a browser on this machine finds the server. */
export async function listen(app: FastifyInstance, { HOST, PORT }: ServiceSettings): Promise<string> {
  // A plugin's failure must not pass for a taken port.
  await app.ready();
  // Fastify would announce every interface; the caller logs one address instead.
  const { level } = app.log;
  app.log.level = "silent";
  try {
    await app.listen({ host: HOST, port: PORT });
  } catch (error) {
    throw new UsageError(
      `Cannot listen on ${HOST} port ${PORT}: ${messageOf(error)}. Choose another PORT or HOST.`,
    );
  } finally {
    app.log.level = level;
  }
  const { address, port } = app.server.address() as AddressInfo;
  if (address === "0.0.0.0" || address === "::") return `http://localhost:${port}`;
  return `http://${address.includes(":") ? `[${address}]` : address}:${port}`;
}
