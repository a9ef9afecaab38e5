import { countCommand } from "../../store/command-counts.ts";
import { counted } from "../../text/phrases.ts";
import type { EventContext } from "./context.ts";

interface Excess {
  /** The same for a person all through an hour, so that they are told once. */
  topic: string;
  /** The limit in words, without a full stop. */
  rule: string;
}

/** Counts a command or a question against its author's hourly limit. Null while they are within it. */
export async function chargeCommand(
  { db, key, runtime }: EventContext,
  commentId: number,
  login: string,
): Promise<Excess | null> {
  const limit = runtime.settings.TRIBUNAL_COMMANDS_PER_HOUR;
  if ((await countCommand(db, { repository: key.repository, commentId, login })) <= limit) return null;
  return {
    topic: `limit:${login}:${new Date().toISOString().slice(0, 13)}`,
    rule: `Tribunal takes ${counted(limit, "command")} an hour from each person`,
  };
}
