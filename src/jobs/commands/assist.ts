import { type AssistName, assistJob } from "../assist/task.ts";
import type { PullCommand } from "./command.ts";

function queued(name: AssistName, description: string): PullCommand {
  return {
    usage: `/tribunal ${name}`,
    description,
    openToAuthor: true,
    async run({ queue, target, event }) {
      await queue.enqueue([assistJob(name, target, event.comment.id)]);
    },
  };
}

export const ASSIST_COMMANDS: Record<string, PullCommand> = {
  describe: queued("describe", "Add a summary and a walkthrough to the description, or renew them"),
  improve: queued("improve", "Suggest edits that can be committed with one click"),
};
