import type { IncomingMessage } from "node:http";
import { errorCodes, type FastifyRequest } from "fastify";

/**
 * A request's bytes, within its route's limit. Unlike Fastify's own reader it does not copy a body that arrives in
 * one piece, since that copy shows in the intake rate.
 */
export function readBody(request: FastifyRequest, stream: IncomingMessage): Promise<Buffer | undefined> {
  const { bodyLimit } = request.routeOptions;
  return new Promise((resolve, reject) => {
    const refuse = (): void => reject(new errorCodes.FST_ERR_CTP_BODY_TOO_LARGE());
    if (Number(request.headers["content-length"]) > bodyLimit) return refuse();
    let body: Buffer | undefined;
    let length = 0;
    stream.on("data", (chunk: Buffer) => {
      const start = length;
      length += chunk.length;
      if (length > bodyLimit) return refuse();
      body ??= chunk;
      // One buffer that doubles, so that a body sent byte by byte takes no more memory than any other.
      if (length > body.length) body = Buffer.concat([body], Math.min(bodyLimit, 2 * length));
      if (body !== chunk) chunk.copy(body, start);
    });
    stream.on("end", () => resolve(body?.subarray(0, length)));
    // The sender went away, which is no failure of the service.
    stream.on("error", (error) => reject(Object.assign(error, { statusCode: 400 })));
  });
}
