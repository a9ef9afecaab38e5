import { CallError, explainError, MAX_ATTEMPTS } from "./call-error.ts";
import type { Endpoint } from "./endpoint.ts";
import type { Feature } from "./features.ts";
import type { Exchange, Protocol, Reply } from "./protocols/protocol.ts";

const ATTEMPTS_AFTER_TIMEOUT = 2;

interface Target {
  endpoint: Endpoint;
  lacks: ReadonlySet<Feature>;
  timeoutSeconds: number;
}

/** One request under the time-out. Throws a `CallError` unless the model finishes or the caller cancels. */
export async function attempt(
  protocol: Protocol,
  { endpoint, lacks, timeoutSeconds }: Target,
  exchange: Omit<Exchange, "use" | "signal"> & { signal: AbortSignal | undefined },
): Promise<Reply> {
  // `AbortSignal.timeout` would keep each finished request in memory until its time was up.
  const timeout = new AbortController();
  const timer = setTimeout(() => timeout.abort(), timeoutSeconds * 1000);
  const signal = exchange.signal ? AbortSignal.any([exchange.signal, timeout.signal]) : timeout.signal;
  const used = new Set<Feature>();
  const use = (feature: Feature): boolean => {
    if (!lacks.has(feature)) used.add(feature);
    return used.has(feature);
  };
  try {
    const reply = await protocol({ ...exchange, signal, use });
    if (reply) return reply;
  } catch (error) {
    if (!signal.aborted) throw explainError(error, endpoint, used);
  } finally {
    clearTimeout(timer);
  }
  exchange.signal?.throwIfAborted();
  const message = signal.aborted
    ? `${endpoint.name} did not finish within ${timeoutSeconds} s. Try again, or raise TRIBUNAL_MODEL_TIMEOUT_SECONDS.`
    : `The answer of ${endpoint.name} stopped half way. Try again later.`;
  const attempts = signal.aborted ? ATTEMPTS_AFTER_TIMEOUT : MAX_ATTEMPTS;
  throw new CallError("unavailable", message, { retryAfterMs: null, attempts });
}
