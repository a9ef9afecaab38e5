import { createHash, createHmac } from "node:crypto";
import { z } from "zod";
import { type Environment, readSettings, setting } from "../config/environment.ts";
import { messageOf, UsageError } from "../errors.ts";
import { VERSION } from "../version.ts";

const WEBHOOK_TIMEOUT_MS = 10_000;

const settingsSchema = z.object({
  TRIBUNAL_WEBHOOK_URLS: setting
    .list()
    .refine(
      (urls) => urls.length > 0 && urls.every(isReceiverUrl),
      "must be http:// or https:// URLs without a user name or password, with commas between them",
    )
    .optional(),
  TRIBUNAL_WEBHOOK_SECRET: z.string().optional(),
});

/** A URL's path is often a secret, so only `id` and `host` are stored or shown. */
interface Receiver {
  id: string;
  host: string;
  url: string;
  secret: string;
}

interface Delivery {
  id: string;
  event: string;
  body: string;
}

/** Empty where webhooks are off. Throws where a setting is wrong, or lacks its partner. */
export function readReceivers(environment: Environment): Receiver[] {
  const { TRIBUNAL_WEBHOOK_URLS: urls, TRIBUNAL_WEBHOOK_SECRET: secret } = readSettings(
    settingsSchema,
    environment,
  );
  if (!urls && !secret) return [];
  if (!secret) {
    throw new UsageError(
      "TRIBUNAL_WEBHOOK_URLS is set, but TRIBUNAL_WEBHOOK_SECRET is not. Set it to a long random text.",
    );
  }
  if (!urls) {
    throw new UsageError(
      "TRIBUNAL_WEBHOOK_SECRET is set, but TRIBUNAL_WEBHOOK_URLS is not. The secret of GitHub's own webhook goes in WEBHOOK_SECRET.",
    );
  }
  return [...new Set(urls)].map((url) => ({
    id: createHash("sha256").update(url).digest("hex").slice(0, 12),
    host: new URL(url).host,
    url,
    secret,
  }));
}

/** Throws unless the receiver answers 2xx. Its answer is never read, since that may repeat the URL. */
export async function sendWebhook(
  { url, host, secret }: Receiver,
  { id, event, body }: Delivery,
  signal: AbortSignal,
  timeoutMs = WEBHOOK_TIMEOUT_MS,
): Promise<void> {
  const timeout = AbortSignal.timeout(timeoutMs);
  const response = await fetch(url, {
    method: "POST",
    headers: {
      "Content-Type": "application/json",
      "User-Agent": `Tribunal/${VERSION}`,
      "X-Tribunal-Event": event,
      "X-Tribunal-Delivery": id,
      "X-Tribunal-Signature": `sha256=${createHmac("sha256", secret).update(body).digest("hex")}`,
    },
    body,
    redirect: "manual",
    signal: AbortSignal.any([signal, timeout]),
  }).catch((error: unknown) => {
    if (timeout.aborted) throw new Error(`${host} did not answer within ${timeoutMs / 1000} seconds.`);
    const cause = error instanceof Error && error.cause instanceof Error ? error.cause : error;
    throw new Error(`${host} could not be reached: ${messageOf(cause) || "no address of it answers"}`);
  });
  await response.body?.cancel();
  if (response.ok) return;
  const advice = response.headers.has("location") ? " Redirects are not followed: set the final URL." : "";
  throw new Error(`${host} answered ${response.status}.${advice}`);
}

function isReceiverUrl(text: string): boolean {
  const url = URL.parse(text);
  return url !== null && /^https?:$/.test(url.protocol) && !url.username && !url.password;
}
