import type { JobHandler } from "../job.ts";
import type { Services } from "../services.ts";

export function assistHandlers(_services: Services): JobHandler[] {
  return [];
}
