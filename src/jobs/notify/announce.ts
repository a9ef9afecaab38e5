import type { ReviewRow } from "../../store/reviews.ts";
import type { EventOf } from "../events/context.ts";
import type { PullContext } from "../pull-context.ts";
import type { Runtime } from "../runtime.ts";

// Each may be called again for the same review or delivery, after a crash.

export async function announcePublished(_context: PullContext, _review: ReviewRow): Promise<void> {}

export async function announceFailed(
  _runtime: Runtime,
  _review: ReviewRow,
  _reason: "stale_head" | "internal_error",
): Promise<void> {}

export async function announceInstallation(
  _runtime: Runtime,
  _event: EventOf<"installation">,
  _deliveryId: string,
): Promise<void> {}
