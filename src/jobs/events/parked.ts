import { z } from "zod";
import { readReply } from "../../decisions/reply.ts";
import { tellOnce } from "../../github/own-posts.ts";
import { hasWritePermission } from "../../github/permissions.ts";
import { link } from "../../text/markdown.ts";
import { parseCommand } from "../commands/parse.ts";
import { noticeHandler, withLastError } from "../failure-notice.ts";
import type { JobHandler, JobKind, NewJob } from "../job.ts";
import { targetSchema } from "../pull-context.ts";
import { pullJob } from "../pull-jobs.ts";
import type { Services } from "../services.ts";
import type { GitHubEvent } from "./event.ts";
import { jobAfter } from "./pull-request.ts";

const payloadSchema = targetSchema.extend({
  commentId: z.number(),
  url: z.string(),
  login: z.string(),
  byAuthor: z.boolean(),
  error: z.string(),
});
const FAILED_COMMENT_JOB: JobKind<z.infer<typeof payloadSchema>> = {
  name: "failed-comment",
  payload: payloadSchema,
};

/** What keeps an event that could not be handled from ending in silence. It needs nothing of GitHub. */
export function jobsForParked(event: GitHubEvent, deliveryId: string, error: string): NewJob[] {
  if (!("pullNumber" in event) || event.type === "thread") return [];
  const { pullNumber, installationId } = event;
  const target = { repository: event.repository.toLowerCase(), pullNumber, installationId };
  // The review is tried on the event's word alone, and tells of its own failure.
  if (event.type === "pull_request") return [jobAfter(event, target, deliveryId)];

  const { id: commentId, url, body } = event.comment;
  if (!(event.type === "comment" ? parseCommand(body) : readReply(body, new Date()))) return [];
  const { login } = event.sender;
  const byAuthor = event.type === "comment" && event.author?.login === login;
  return [pullJob(FAILED_COMMENT_JOB, { ...target, commentId, url, login, byAuthor, error }, deliveryId)];
}

export function failedCommentHandler(services: Services): JobHandler {
  return noticeHandler(FAILED_COMMENT_JOB, services, async ({ api, ref }, { payload }) => {
    const { commentId, url, login, byAuthor, error } = payload;
    // A stranger cannot make Tribunal post this way either.
    if (!byAuthor && !(await hasWritePermission(api, ref, login))) return;
    const text = `Tribunal could not act on ${link("this comment", url)}. Write it again to try once more.`;
    await tellOnce(api, ref, `failed:${commentId}`, withLastError(text, error));
  });
}
