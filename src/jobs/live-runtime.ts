import pLimit from "p-limit";
import type { Environment } from "../config/environment.ts";
import type { Logging } from "../logging.ts";
import type { Store } from "../store/store.ts";
import type { Queue } from "./queue/queue.ts";
import { createRuntime, type Runtime } from "./runtime.ts";
import { applyStored, readStoredSettings, secretsOf } from "./stored-settings.ts";

/** How long settings that are complete are trusted. Another process may have changed them. */
export const RECHECK_MS = 2000;

export interface LiveRuntime {
  /** The same object for as long as the stored settings stay the same. */
  runtime(): Promise<Runtime>;
  webhookSecret(): Promise<string | undefined>;
}

/** Follows the stored settings. Rejects at once if a setting is wrong. */
export async function openLiveRuntime(
  given: Environment,
  store: Store,
  queue: Queue,
  { log, addSecret }: Logging,
): Promise<LiveRuntime> {
  const warn = (message: string): void => log.warn(message);
  const inTurn = pLimit(1);
  let state = await load();

  async function load(previous?: State): Promise<State> {
    const readAt = Date.now();
    const stored = await readStoredSettings(store.db);
    const version = JSON.stringify(stored);
    if (previous?.version === version) return { ...previous, readAt };
    for (const secret of secretsOf(stored)) addSecret(secret);
    const { environment, notes } = applyStored(given, stored);
    for (const note of notes) warn(note);
    const runtime = await createRuntime(environment, store, { queue, warn });
    // Running reviews hold folders of the cache, which a second one would not know.
    if (previous && previous.runtime.environment.GITHUB_API_URL === environment.GITHUB_API_URL)
      runtime.gitCache = previous.runtime.gitCache;
    return { runtime, version, readAt };
  }

  /** What is missing is looked for every time, so that no process lags behind set-up. */
  async function current(suffices: (runtime: Runtime) => unknown): Promise<Runtime> {
    const isFresh = (): unknown => suffices(state.runtime) && Date.now() - state.readAt < RECHECK_MS;
    if (isFresh()) return state.runtime;
    return inTurn(async () => {
      if (!isFresh()) state = await load(state).catch(keepLast);
      return state.runtime;
    });
  }

  function keepLast(err: unknown): State {
    log.warn({ err }, "The stored settings could not be read; the last ones stay in use");
    return { ...state, readAt: Date.now() };
  }

  const secretOf = ({ environment }: Runtime): string | undefined => environment.WEBHOOK_SECRET;
  return {
    runtime: () => current(({ github, models }) => github && models),
    webhookSecret: async () => secretOf(await current(secretOf)),
  };
}

interface State {
  runtime: Runtime;
  version: string;
  readAt: number;
}
