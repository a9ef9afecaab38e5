import { createHash } from "node:crypto";
import type { Transcript } from "./protocols/protocol.ts";
import { estimateTokens } from "./tokens.ts";

export const MAX_WARM_UP_WAIT_MS = 15_000;
/** Just under the shortest time for which providers keep a prefix. */
const WARM_FOR_MS = 4 * 60_000;

export interface WarmUpTicket {
  /** Resolves once earlier requests with the same prefix have begun to answer, have failed, or took too long. */
  ready: Promise<void>;
  /** The provider has read this request's prompt. */
  warmed(): void;
  /** Always called last. If the prompt was never read, the next request takes this one's place. */
  release(): void;
}

/**
 * A provider can serve a prefix from its cache only once the request that wrote it has begun to answer. So the
 * first request with a prefix goes ahead, and the others wait for its first event.
 */
export function createWarmUp(minSharedTokens: number): (transcript: Transcript) => WarmUpTicket {
  const prefixes = new Map<string, { written: Promise<void>; expiresAt: number }>();
  return (transcript) => {
    for (const [key, { expiresAt }] of prefixes) if (expiresAt < Date.now()) prefixes.delete(key);
    const keys = sharedPrefixes(transcript, minSharedTokens);
    // A request waits only for earlier ones, so no two can wait for each other.
    const earlier = keys.flatMap((key) => prefixes.get(key)?.written ?? []);
    const claimed = keys.filter((key) => !prefixes.has(key));
    const { promise: written, resolve } = Promise.withResolvers<void>();
    for (const key of claimed) prefixes.set(key, { written, expiresAt: Number.POSITIVE_INFINITY });
    let isWarm = false;
    return {
      ready: atMost(MAX_WARM_UP_WAIT_MS, Promise.all(earlier)),
      warmed() {
        if (isWarm) return;
        isWarm = true;
        for (const key of keys) prefixes.set(key, { written, expiresAt: Date.now() + WARM_FOR_MS });
        resolve();
      },
      release() {
        if (!isWarm)
          for (const key of claimed) if (prefixes.get(key)?.written === written) prefixes.delete(key);
        resolve();
      },
    };
  };
}

/** A key for each marked prefix that adds enough to the one before it. */
function sharedPrefixes({ tools, format, system, parts }: Transcript, minTokens: number): string[] {
  const keys: string[] = [];
  const offered = JSON.stringify([tools, format]);
  const hash = createHash("sha256").update(offered).update(system);
  let pending = estimateTokens(offered, system);
  for (const { text, endsSharedPrefix } of parts.slice(
    0,
    parts.findLastIndex((part) => part.endsSharedPrefix) + 1,
  )) {
    hash.update("\0").update(text);
    pending += estimateTokens(text);
    if (endsSharedPrefix && pending >= minTokens) {
      keys.push(hash.copy().digest("hex"));
      pending = 0;
    }
  }
  return keys;
}

function atMost(milliseconds: number, work: Promise<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, milliseconds).unref();
    void work.then(() => {
      clearTimeout(timer);
      resolve();
    });
  });
}
