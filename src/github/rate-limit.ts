type Headers = Record<string, string | number | undefined>;

const UNSTATED_WAIT_MS = 60_000;
const SHORTEST_WAIT_MS = 1000;

export function isRateLimit(status: number, headers: Headers, message: string): boolean {
  // The limit on creating content can come as a validation failure.
  if (message.includes("was submitted too quickly")) return true;
  if (status !== 403) return status === 429;
  return "retry-after" in headers || /rate limit|abuse detection/i.test(message);
}

/** How long GitHub asks us to wait, in the order that its documentation gives. */
export function rateLimitWaitMs(headers: Headers): number {
  const retryAfter = Number(headers["retry-after"]);
  if (Number.isFinite(retryAfter)) return Math.max(retryAfter * 1000, 0);
  const reset = Number(headers["x-ratelimit-reset"]);
  if (headers["x-ratelimit-remaining"] !== "0" || !Number.isFinite(reset)) return UNSTATED_WAIT_MS;
  // Measured on GitHub's clock, since ours may differ.
  const now = Date.parse(String(headers.date)) || Date.now();
  return Math.max(reset * 1000 - now, SHORTEST_WAIT_MS);
}
