import rateLimit from "@fastify/rate-limit";
import type { FastifyRequest } from "fastify";
import { countAttempt, refundAttempt } from "../../store/login-attempts.ts";
import type { Database } from "../../store/schema.ts";

const LOGIN_WINDOW_MS = 15 * 60_000;
export const MAX_ATTEMPTS_PER_CLIENT = 10;
export const MAX_ATTEMPTS_PER_PEER = 100;
const LONGEST_ADDRESS = 64;

/** Counts an attempt before it is judged, so that a burst cannot outrun the limit. 0, or how long to wait. */
export async function waitBeforeAttempt(db: Database, request: FastifyRequest): Promise<number> {
  for (const { address, limit } of allowances(request)) {
    const { count, resetsAt } = await countAttempt(db, address, LOGIN_WINDOW_MS);
    if (count > limit) return Math.max(1, resetsAt - Date.now());
  }
  return 0;
}

/** A right token costs nothing, so that a team behind one address can sign in. */
export async function forgiveAttempt(db: Database, request: FastifyRequest): Promise<void> {
  for (const { address } of allowances(request)) await refundAttempt(db, address);
}

/**
 * Behind a reverse proxy every caller has the same peer, so the client that the proxy names gets an allowance of
 * its own, and one stranger cannot lock everyone out. That header can be forged, so the peer has a limit too.
 */
function allowances({ ip, headers }: FastifyRequest): { address: string; limit: number }[] {
  const peer = rateLimit.normalizeIP(ip);
  const named =
    String(headers["x-forwarded-for"] ?? "")
      .split(",")
      .at(-1)
      ?.trim() ?? "";
  const client = rateLimit.normalizeIP(named.slice(0, LONGEST_ADDRESS).replace(/^([\d.]+):\d+$/, "$1"));
  return [
    { address: `${peer} for ${client}`, limit: MAX_ATTEMPTS_PER_CLIENT },
    { address: peer, limit: MAX_ATTEMPTS_PER_PEER },
  ];
}
