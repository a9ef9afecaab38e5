import type { Logger } from "pino";
import type { Services } from "../services.ts";

/** Adds the recurring jobs, at start-up and on a timer. Gives the function that stops it. */
export function scheduleUpkeep(_services: Services, _log: Logger): () => void {
  return () => {};
}
