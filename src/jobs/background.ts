import { setTimeout as sleep } from "node:timers/promises";
import type { ServiceSettings } from "../config/service-settings.ts";
import type { Logging } from "../logging.ts";
import { createHandlers } from "./handlers.ts";
import type { Services } from "./services.ts";
import { scheduleUpkeep } from "./upkeep/schedule.ts";
import { startWorkers } from "./workers.ts";

const POLL_MS = 500;

type Stop = () => Promise<void>;

/**
 * Starts the workers and the recurring jobs, as soon as GitHub is configured. Until then, jobs wait in their
 * order and use up no attempts.
 */
export async function startBackground(
  services: Services,
  settings: ServiceSettings,
  logging: Logging,
): Promise<Stop> {
  const handlers = createHandlers(services);
  const isConfigured = async (): Promise<boolean> => (await services.runtime()).github !== null;

  async function start(): Promise<Stop> {
    const workers = await startWorkers({
      queue: services.queue,
      handlers,
      logging,
      reviewWorkers: settings.TRIBUNAL_WORKERS,
      leaseMs: settings.TRIBUNAL_JOB_LEASE_MS,
      backoffMs: settings.TRIBUNAL_JOB_BACKOFF_MS,
    });
    const stopUpkeep = scheduleUpkeep(services, logging.log);
    return async () => {
      stopUpkeep();
      await workers.stop();
    };
  }

  if (await isConfigured()) return start();
  let stopping = false;
  async function startLater(): Promise<Stop | null> {
    for (; !stopping; await sleep(POLL_MS)) {
      try {
        if (await isConfigured()) return await start();
      } catch (err) {
        logging.log.warn({ err }, "The workers could not start yet");
      }
    }
    return null;
  }
  const started = startLater();
  return async () => {
    stopping = true;
    await (await started)?.();
  };
}
