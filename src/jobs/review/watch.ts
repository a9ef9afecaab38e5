import { setTimeout as sleep } from "node:timers/promises";
import { getPull, type Pull } from "../../github/pulls.ts";
import { getPullRow } from "../../store/pull-requests.ts";
import type { PullContext } from "../pull-context.ts";

const POLL_MS = 250;

/** The pull request was pushed to or closed while it was being reviewed. */
export class Outdated extends Error {
  override readonly name = "Outdated";
  readonly pull: Pull;

  constructor(pull: Pull) {
    super(pull.state === "open" ? "A newer commit was pushed." : `The pull request was ${pull.state}.`);
    this.pull = pull;
  }
}

export async function ensureCurrent(
  { api, ref }: PullContext,
  reviewed: Pick<Pull, "headSha" | "state">,
): Promise<void> {
  const pull = await getPull(api, ref);
  if (pull.headSha !== reviewed.headSha || pull.state !== reviewed.state) throw new Outdated(pull);
}

/** Runs `work` with a signal that aborts once the pull request moves on, in whichever process the webhook landed. */
export async function whileCurrent<Value>(
  context: PullContext,
  pull: Pull,
  work: (signal: AbortSignal) => Promise<Value>,
): Promise<Value> {
  const watching = new AbortController();
  const signal = AbortSignal.any([context.signal, watching.signal]);
  const watch = async (): Promise<void> => {
    for (let checkedAt = 0; !signal.aborted; await sleep(POLL_MS, undefined, { signal })) {
      // The row is a hint that can lag, so GitHub has the last word. A check that fails is made again before posting.
      const row = await getPullRow(context.db, context.key).catch(() => undefined);
      if (!row || row.updatedAt === checkedAt || (row.headSha === pull.headSha && row.state === pull.state))
        continue;
      checkedAt = row.updatedAt;
      await ensureCurrent(context, pull).catch((error) => error instanceof Outdated && watching.abort(error));
    }
  };
  const watched = watch().catch(() => {});
  try {
    return await work(signal);
  } catch (error) {
    throw signal.aborted ? signal.reason : error;
  } finally {
    watching.abort();
    await watched;
  }
}
