import { z } from "zod";
import type { CommandName } from "../../config/repository-config.ts";
import type { Pull } from "../../github/pulls.ts";
import type { AssistRequest } from "../../review/assist/command.ts";
import type { JobKind, NewJob } from "../job.ts";
import { type PullContext, type PullTarget, targetSchema } from "../pull-context.ts";
import { pullJob } from "../pull-jobs.ts";

export type AssistName = Exclude<CommandName, "review">;

const payloadSchema = targetSchema.extend({ commentId: z.number().int() });
export type AssistPayload = z.infer<typeof payloadSchema>;

/** What one comment asked for. */
export interface Task {
  /** Does it, or gives the reason why it could not, in safe Markdown. */
  run(request: AssistRequest, pull: Pull): Promise<string | null>;
  /** Tells the person who asked, at most once. */
  tell(text: string): Promise<unknown>;
}

/** Null where nothing is left to do, as when an earlier attempt has posted. */
export type OpenTask = (context: PullContext, commentId: number) => Promise<Task | null>;

export function assistKind(name: AssistName): JobKind<AssistPayload> {
  return { name, payload: payloadSchema };
}

/** Of the comment, the job carries only the id: its words can never become settings or instructions. */
export function assistJob(name: AssistName, target: PullTarget, commentId: number): NewJob {
  return pullJob(assistKind(name), { ...target, commentId }, `${target.repository}:${commentId}`);
}
