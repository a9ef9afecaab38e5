import { moveRepository } from "../../store/move-repository.ts";
import { type JobContext, type JobHandler, jobHandler } from "../job.ts";
import { announceInstallation } from "../notify/announce.ts";
import { openPullContext } from "../pull-context.ts";
import { patiently, type Services } from "../services.ts";
import { onComment } from "./comment.ts";
import { EVENT_JOB, type GitHubEvent } from "./event.ts";
import { jobsForParked } from "./parked.ts";
import { onPullRequest } from "./pull-request.ts";
import { onReply, onThread } from "./reply.ts";
import { onRerun } from "./rerun.ts";

export function eventHandler(services: Services): JobHandler {
  return jobHandler(EVENT_JOB, {
    pool: "events",
    run: patiently((job) => handle(job, services)),
    async onParked({ payload, key, error }) {
      await services.queue.enqueue(jobsForParked(payload, key, error));
    },
  });
}

async function handle(
  { payload: event, key, signal }: JobContext<GitHubEvent>,
  services: Services,
): Promise<void> {
  const runtime = await services.runtime();
  const { db, gitCache } = runtime;
  const { queue } = services;
  if ("pullNumber" in event) {
    const context = { ...(await openPullContext(runtime, event, signal)), queue, deliveryId: key };
    if (event.type === "pull_request") return onPullRequest(event, context);
    if (event.type === "comment") return onComment(event, context);
    return event.type === "reply" ? onReply(event, context) : onThread(event, context);
  }
  switch (event.type) {
    case "rerun":
      return onRerun(event, { runtime, queue, deliveryId: key, signal });
    case "repository_moved": {
      const [from, to] = [event.previousRepository.toLowerCase(), event.repository.toLowerCase()];
      return moveRepository(db, { from, to, actor: event.sender.login });
    }
    case "repositories_removed":
      for (const id of event.repositoryIds) await gitCache.removeRepository(event.installationId, id);
      return;
    case "installation":
      if (event.action === "deleted") await gitCache.removeInstallation(event.installationId);
      return announceInstallation(runtime, event, key);
    case "ping":
      return;
  }
}
