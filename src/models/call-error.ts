import { z } from "zod";
import { messageOf } from "../errors.ts";
import { oneLine, shorten } from "../text/phrases.ts";
import type { Endpoint } from "./endpoint.ts";
import { type Feature, refusedFeature } from "./features.ts";
import type { ModelFailure } from "./model.ts";

/** What may mend a failed request. Without one, the failure is final. */
type Remedy = { drop: Feature } | { retryAfterMs: number | null; attempts: number };

/** A call that cannot go on. The message is for the operator. */
export class CallError extends Error {
  override readonly name = "CallError";
  readonly kind: ModelFailure["kind"];
  readonly remedy: Remedy | null;

  constructor(kind: ModelFailure["kind"], message: string, remedy: Remedy | null = null) {
    super(message);
    this.kind = kind;
    this.remedy = remedy;
  }
}

export const MAX_ATTEMPTS = 3;
const MAX_DETAIL_LENGTH = 300;

const EMPTY_ACCOUNT =
  /insufficient_quota|credit.balance|spend_limit|usage_limit_exceeded|insufficient (credits|balance)/i;
/** Gemini answers a wrong key with 400. */
const WRONG_KEY = /api.key.(not.valid|invalid|expired)|(invalid|incorrect).api.key|valid api key/i;
const TOO_LONG = /context.(length|window|size)|prompt is too long|too many tokens|input token count/i;
/** Groq rejects what its model wrote with a 400 that quotes it. That says nothing about the request or the key. */
const BAD_GENERATION = /tool_use_failed|failed_generation/;

/** The fields that both SDKs put on their errors. */
const sdkErrorSchema = z
  .object({
    status: z.number().optional(),
    headers: z.instanceof(Headers).optional().catch(undefined),
    error: z.unknown().optional(),
  })
  .catch({});
/** An error inside a 200 response carries its status as a code. */
const innerStatusSchema = z.object({ code: z.number().min(400).max(599) });

/** Turns whatever a request threw into its cause and remedy. `used` are the features that the request held. */
export function explainError(thrown: unknown, endpoint: Endpoint, used: ReadonlySet<Feature>): CallError {
  const { headers, error: body, ...outer } = sdkErrorSchema.parse(thrown);
  const status = outer.status ?? innerStatusSchema.safeParse(body).data?.code;
  const { name, provider } = endpoint;
  const complaint = `${messageOf(thrown)} ${JSON.stringify(body) ?? ""}`;
  const detail = safeDetail(thrown, endpoint);
  const isBadRequest = status === 400 || status === 422;

  if (BAD_GENERATION.test(complaint)) {
    const message = `${name} wrote an answer that its provider rejected (${detail}). Try again, or use a more capable model.`;
    return new CallError("unreadable", message, { retryAfterMs: 0, attempts: MAX_ATTEMPTS });
  }
  if (status === 402 || EMPTY_ACCOUNT.test(complaint)) {
    const advice = `The account behind ${provider.keyVariable} has no credit left for ${name}. Add credit or raise its limit.`;
    return new CallError("credentials", `${advice} (${detail})`);
  }
  if (status === 401 || (isBadRequest && WRONG_KEY.test(complaint))) {
    const cause = endpoint.key
      ? `refused the key in ${provider.keyVariable}`
      : `needs a key in ${provider.keyVariable}`;
    return new CallError("credentials", `The provider of ${name} ${cause}. Set it to a valid key.`);
  }
  if (status === 403) {
    return new CallError(
      "credentials",
      `Access to ${name} is denied. Check what ${provider.keyVariable} may use. (${detail})`,
    );
  }
  // OpenRouter answers 404 when none of a model's hosts supports tools.
  const drop = isBadRequest || status === 404 ? refusedFeature(complaint, used) : null;
  if (status === 413 || (status !== 429 && TOO_LONG.test(complaint))) {
    const advice = `The prompt is too long for ${name}. Set TRIBUNAL_CONTEXT_TOKENS to its context size.`;
    // vLLM counts the answer's cap against the context, so the prompt may fit without one.
    const isCap = drop === "max_completion_tokens" || drop === "max_tokens";
    return new CallError("too_long", `${advice} (${detail})`, isCap ? { drop } : null);
  }
  if (status === undefined || status >= 500 || [408, 409, 429].includes(status)) {
    const remedy = { retryAfterMs: retryAfterMs(headers), attempts: MAX_ATTEMPTS };
    const advice = headers ? "Try again later." : `Check the network and ${provider.urlVariables[0]}.`;
    return new CallError("unavailable", `${name} is unavailable (${detail}). ${advice}`, remedy);
  }
  const advice = `Check the model's name and ${provider.urlVariables[0]}.`;
  return new CallError(
    "unavailable",
    `${name} rejected the request (${detail}). ${advice}`,
    drop && { drop },
  );
}

/** Servers echo keys, whole or starred out in the middle, and this text may be posted on a pull request. */
function safeDetail(thrown: unknown, { key }: Endpoint): string {
  const code = systemCode(thrown);
  const text = thrown instanceof z.ZodError ? "the answer is not in the API's format" : messageOf(thrown);
  // A short key is a placeholder for a local server, and would match ordinary words.
  const withoutKey = key && key.length >= 8 ? text.replaceAll(key, "[key]") : text;
  const masked = shorten(withoutKey, 4 * MAX_DETAIL_LENGTH).replace(
    /\bsk-[\w*.-]+|[\w-]*\*{3,}[\w-]*/g,
    "[key]",
  );
  return shorten(oneLine(masked), MAX_DETAIL_LENGTH).replace(/\.$/, "") + (code ? `: ${code}` : "");
}

function systemCode(thrown: unknown): string | null {
  if (!(thrown instanceof Error)) return null;
  return "syscall" in thrown && "code" in thrown ? String(thrown.code) : systemCode(thrown.cause);
}

function retryAfterMs(headers: Headers | undefined): number | null {
  const milliseconds = Number.parseFloat(headers?.get("retry-after-ms") ?? "");
  if (milliseconds >= 0) return milliseconds;
  const value = headers?.get("retry-after");
  if (!value) return null;
  const wait = Number.isNaN(Number(value)) ? Date.parse(value) - Date.now() : Number(value) * 1000;
  return Number.isNaN(wait) ? null : Math.max(0, wait);
}
