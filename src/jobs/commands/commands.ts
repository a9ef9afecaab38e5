import { notePull } from "../../store/pull-requests.ts";
import { pullJob, REVIEW_JOB } from "../pull-jobs.ts";
import { ASSIST_COMMANDS } from "./assist.ts";
import { answer, type PullCommand } from "./command.ts";
import { MEMORY_COMMANDS } from "./memory.ts";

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
  ...ASSIST_COMMANDS,
  ...MEMORY_COMMANDS,
  help: {
    usage: "/tribunal help",
    description: "Show this list",
    openToAuthor: true,
    run: (invocation) => answer(invocation, helpText()),
  },
};

export function helpText(): string {
  const rows = Object.values(COMMANDS).map(({ usage, description }) => `| \`${usage}\` | ${description} |`);
  return [
    ["| Command | What it does |", "|---|---|", ...rows].join("\n"),
    "Reply to a finding with “fixed”, “false positive” or “won’t fix” (“for 30 days”, if you like), and it does not come back.",
  ].join("\n\n");
}
