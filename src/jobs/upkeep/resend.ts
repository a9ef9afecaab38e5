import { type FailedDelivery, listFailedDeliveries, redeliver } from "../../github/deliveries.ts";
import { onStatus } from "../../github/errors.ts";
import {
  lastSearchedAt,
  NEXT_START,
  noteMissed,
  noteResent,
  resendsDueBy,
} from "../../store/missed-deliveries.ts";
import { DAY_MS } from "../../time.ts";
import { DELIVERY_READERS } from "../events/readers.ts";
import type { Runtime } from "../runtime.ts";

/** GitHub Enterprise Server can send a delivery again for seven days, and github.com for three. */
export const REDELIVERY_WINDOW_MS = 7 * DAY_MS;
/** A delivery shows up in GitHub's log a little late, and the clocks differ. */
const OVERLAP_MS = 10 * 60_000;
/** The same bytes would get the same answer. A wrong secret or address, in contrast, can be mended. */
const REFUSED_FOR_GOOD = [400, 413];

/** Has GitHub send again what never reached us, and says how many. A start may have mended the cause, so it waits for nothing. */
export async function resendMissed(
  { db, github }: Runtime,
  { atStart, signal }: { atStart: boolean; signal: AbortSignal },
): Promise<number> {
  const app = github?.app;
  if (!app) return 0;
  const now = Date.now();
  const since = Math.max((await lastSearchedAt(db)) - OVERLAP_MS, now - REDELIVERY_WINDOW_MS);
  await noteMissed(db, (await listFailedDeliveries(app, new Date(since))).filter(isWorthResending), now);

  const due = await resendsDueBy(db, atStart ? NEXT_START : now);
  for (const { guid, attemptId } of due) {
    signal.throwIfAborted();
    // GitHub refuses one that has grown too old.
    await redeliver(app, attemptId).catch(onStatus([400, 404, 422], null));
    await noteResent(db, guid);
  }
  return due.length;
}

function isWorthResending({ event, action, statusCode }: FailedDelivery): boolean {
  return DELIVERY_READERS.has(`${event}.${action}`) && !REFUSED_FOR_GOOD.includes(statusCode);
}
