import type { JobHandler } from "../job.ts";
import type { Services } from "../services.ts";

export function notificationHandlers(_services: Services): JobHandler[] {
  return [];
}
