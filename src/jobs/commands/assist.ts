import type { PullCommand } from "./command.ts";

export const ASSIST_COMMANDS: Record<string, PullCommand> = {};
