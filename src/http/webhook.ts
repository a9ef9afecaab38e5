import { isUtf8 } from "node:buffer";
import type { IncomingHttpHeaders } from "node:http";
import { Webhooks } from "@octokit/webhooks";
import type { FastifyInstance, FastifyReply } from "fastify";
import { z } from "zod";
import { readDelivery } from "../jobs/events/read-delivery.ts";
import { type Intake, QueueFull } from "../jobs/intake.ts";
import { readBody } from "./read-body.ts";

/** GitHub sends nothing larger. */
export const MAX_WEBHOOK_BYTES = 25 * 2 ** 20;

const SIGNATURE = /^sha256=[0-9a-f]{64}$/;
const BAD_SIGNATURE =
  "The signature is missing or wrong. WEBHOOK_SECRET must equal the webhook's secret on GitHub.";
const deliveryHeaders = z.object({
  "x-github-delivery": z.string().min(1).max(200),
  "x-github-event": z.string().min(1),
});

interface WebhookOptions {
  /** Asked at each delivery, so that a secret can arrive without a restart. */
  secret(): Promise<string | undefined> | string | undefined;
  allowedOwners: readonly string[];
  intake: Intake;
}

export async function webhookRoute(app: FastifyInstance, options: WebhookOptions): Promise<void> {
  let verifier: { secret: string; webhooks: Webhooks } | undefined;

  function verify(secret: string, text: string, headers: IncomingHttpHeaders): Promise<boolean> {
    if (verifier?.secret !== secret) verifier = { secret, webhooks: new Webhooks({ secret }) };
    return verifier.webhooks.verify(text, String(headers["x-hub-signature-256"]));
  }

  async function receive(
    bytes: Buffer | undefined,
    headers: IncomingHttpHeaders,
    reply: FastifyReply,
  ): Promise<FastifyReply> {
    const secret = await options.secret();
    if (!secret) return refuse(reply, 503, "Deliveries are refused until WEBHOOK_SECRET is set.");
    if (!SIGNATURE.test(String(headers["x-hub-signature-256"]))) return refuse(reply, 401, BAD_SIGNATURE);
    // Octokit verifies text, and only valid UTF-8 decodes to text that stands for exactly these bytes.
    if (!bytes?.length || !isUtf8(bytes)) return refuse(reply, 400, "The body is empty or is not UTF-8.");
    const text = bytes.toString();
    if (!(await verify(secret, text, headers))) return refuse(reply, 401, BAD_SIGNATURE);

    const named = deliveryHeaders.safeParse(headers);
    if (!named.success)
      return refuse(reply, 400, "The headers X-GitHub-Delivery and X-GitHub-Event are needed.");
    const { "x-github-delivery": id, "x-github-event": name } = named.data;
    const reading = readDelivery({ id, name, body: decode(text, headers) }, options.allowedOwners);
    if ("malformed" in reading) return refuse(reply, 400, reading.malformed);
    if ("ignored" in reading) return reply.code(200).send({ status: "ignored", reason: reading.ignored });
    await options.intake(reading.job);
    return reply.code(202).send({ status: "accepted" });
  }

  app.removeAllContentTypeParsers();
  // Fastify finds the parser of a named type sooner than the catch-all.
  for (const type of ["application/json", "*"]) app.addContentTypeParser(type, readBody);
  app.post<{ Body: Buffer | undefined }>(
    "/webhook",
    { bodyLimit: MAX_WEBHOOK_BYTES },
    async (request, reply) => {
      try {
        return await receive(request.body, request.headers, reply);
      } catch (err) {
        if (err instanceof QueueFull) return refuse(reply, 503, err.message);
        request.log.error({ err }, "The database did not take a delivery");
        return refuse(reply, 503, "The delivery could not be stored. Send it again later.");
      }
    },
  );
}

function refuse(reply: FastifyReply, status: number, error: string): FastifyReply {
  reply.log.warn(
    { status, delivery: reply.request.headers["x-github-delivery"] },
    `Refused a delivery: ${error}`,
  );
  return reply.code(status).send({ error });
}

/** Undefined if the body holds no JSON. */
function decode(text: string, headers: IncomingHttpHeaders): unknown {
  const isForm = /^application\/x-www-form-urlencoded/i.test(headers["content-type"] ?? "");
  try {
    return JSON.parse(isForm ? (new URLSearchParams(text).get("payload") ?? "") : text);
  } catch {
    return undefined;
  }
}
