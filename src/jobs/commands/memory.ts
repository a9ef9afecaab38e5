import type { PullCommand } from "./command.ts";

export const MEMORY_COMMANDS: Record<string, PullCommand> = {};
