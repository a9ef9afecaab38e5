import { tellOnce } from "../../github/own-posts.ts";
import type { Pull } from "../../github/pulls.ts";
import { notePull } from "../../store/pull-requests.ts";
import type { EventContext, EventOf } from "../events/context.ts";
import { pullJob, REVIEW_JOB } from "../pull-jobs.ts";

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

export const COMMANDS: Record<string, PullCommand> = {
  review: {
    usage: "/review [full]",
    description: "Review what changed since the last review; with `full`, read everything again",
    openToAuthor: true,
    async run({ queue, target, pull, argument, event }) {
      const payload = {
        ...target,
        trigger: "command" as const,
        full: /^full\b/i.test(argument),
        headSha: pull.headSha,
      };
      await queue.enqueue([pullJob(REVIEW_JOB, payload, `comment:${event.comment.id}`)]);
    },
  },
  pause: {
    usage: "/tribunal pause",
    description: "Stop reviewing pushes to this pull request",
    openToAuthor: true,
    async run(invocation) {
      await notePull(invocation.db, invocation.key, { ...invocation.pull, paused: true });
      await answer(
        invocation,
        "Reviews of this pull request are paused. `/tribunal resume` turns them on again.",
      );
    },
  },
  resume: {
    usage: "/tribunal resume",
    description: "Review pushes again, starting with any that were missed",
    openToAuthor: true,
    async run({ queue, key, target, pull, event }) {
      const payload = { ...target, trigger: "push" as const, full: false, headSha: pull.headSha };
      await queue.transaction(async (trx, enqueue) => {
        await notePull(trx, key, { ...pull, paused: false });
        await enqueue([pullJob(REVIEW_JOB, payload, `comment:${event.comment.id}`)]);
      });
    },
  },
  help: {
    usage: "/tribunal help",
    description: "Show this list",
    openToAuthor: true,
    run: (invocation) => answer(invocation, helpText()),
  },
};

export async function answer({ api, ref, event }: Invocation, text: string): Promise<void> {
  await tellOnce(api, ref, `comment:${event.comment.id}`, text);
}

export function helpText(): string {
  const rows = Object.values(COMMANDS).map(({ usage, description }) => `| \`${usage}\` | ${description} |`);
  return [
    ["| Command | What it does |", "|---|---|", ...rows].join("\n"),
    "Reply to a finding with “fixed”, “false positive” or “won’t fix” (“for 30 days”, if you like), and it does not come back.",
  ].join("\n\n");
}
