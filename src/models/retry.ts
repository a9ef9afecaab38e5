import { setTimeout as sleep } from "node:timers/promises";
import { CallError } from "./call-error.ts";
import type { Call, Connection } from "./connection.ts";
import type { Reply, Transcript } from "./protocols/protocol.ts";

const FIRST_BACK_OFF_MS = 250;
/** A provider that asks for more patience than this counts as down. */
export const MAX_RETRY_AFTER_MS = 60_000;

/** Repeats a request after a passing fault, and at once without a feature that the server refused. */
export async function sendWithRetries(
  connection: Connection,
  transcript: Transcript,
  call: Call,
): Promise<Reply> {
  let failures = 0;
  for (;;) {
    try {
      return await connection.send(transcript, call);
    } catch (error) {
      if (!(error instanceof CallError) || !error.remedy) throw error;
      if ("drop" in error.remedy) {
        // This ends, because only a feature that the request used is ever dropped.
        connection.lacks.add(error.remedy.drop);
        continue;
      }
      const wait = error.remedy.retryAfterMs ?? FIRST_BACK_OFF_MS * 3 ** failures * (1 + Math.random() / 2);
      if (++failures >= error.remedy.attempts || wait > MAX_RETRY_AFTER_MS) throw error;
      call.retried = true;
      await sleep(wait, undefined, { signal: call.signal && AbortSignal.any([call.signal]) });
    }
  }
}
