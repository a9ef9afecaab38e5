import { closeHandler } from "./close.ts";
import { eventHandler } from "./events/handler.ts";
import type { JobHandler } from "./job.ts";
import { reviewHandler } from "./review/handler.ts";
import type { Services } from "./services.ts";
import { settleHandler } from "./settle.ts";

export function createHandlers(services: Services): JobHandler[] {
  return [eventHandler, reviewHandler, settleHandler, closeHandler].map((create) => create(services));
}
