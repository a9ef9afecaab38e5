import { tellOnce } from "../../github/own-posts.ts";
import type { Pull } from "../../github/pulls.ts";
import type { EventContext, EventOf } from "../events/context.ts";

export interface Invocation extends EventContext {
  event: EventOf<"comment">;
  pull: Pull;
  argument: string;
}

export interface PullCommand {
  usage: string;
  description: string;
  /** Whether the pull request's author may give it without write permission. */
  openToAuthor: boolean;
  run(invocation: Invocation): Promise<void>;
}

export async function answer({ api, ref, event }: Invocation, text: string): Promise<void> {
  await tellOnce(api, ref, `comment:${event.comment.id}`, text);
}
