import { assistHandlers } from "./assist/handlers.ts";
import { closeHandler } from "./close.ts";
import { eventHandler } from "./events/handler.ts";
import { failedCommentHandler } from "./events/parked.ts";
import type { JobHandler } from "./job.ts";
import { notificationHandlers } from "./notify/handlers.ts";
import { failedReviewHandler } from "./review/give-up.ts";
import { reviewHandler } from "./review/handler.ts";
import type { Services } from "./services.ts";
import { settleHandler } from "./settle.ts";
import { upkeepHandlers } from "./upkeep/handlers.ts";

export function createHandlers(services: Services): JobHandler[] {
  const kinds = [
    eventHandler,
    failedCommentHandler,
    reviewHandler,
    failedReviewHandler,
    settleHandler,
    closeHandler,
    assistHandlers,
    notificationHandlers,
    upkeepHandlers,
  ];
  return kinds.flatMap((create) => create(services));
}
