import type { PullContext } from "../pull-context.ts";
import type { Queue } from "../queue/queue.ts";
import type { GitHubEvent } from "./event.ts";

export type EventOf<Type extends GitHubEvent["type"]> = Extract<GitHubEvent, { type: Type }>;

export interface EventContext extends PullContext {
  queue: Queue;
  /** Keys the jobs that the event leads to, so that handling it twice adds them once. */
  deliveryId: string;
}
