import { z } from "zod";
import { messageOf } from "../errors.ts";
import { shorten } from "../text/phrases.ts";
import type { Tool, ToolCall } from "./model.ts";
import type { ToolResult, ToolUse } from "./protocols/protocol.ts";
import { parseStrictly } from "./read-json.ts";
import { estimateTokens } from "./tokens.ts";

export const MAX_CALLS_PER_ROUND = 8;
export const MAX_TOOL_OUTPUT_TOKENS = 8000;
const MAX_RECORDED_LENGTH = 500;

/** Runs one round of tool calls side by side. Together their results fit in `roomTokens`. */
export function runTools(
  uses: ToolUse[],
  tools: Tool[],
  roomTokens: number,
): Promise<{ result: ToolResult; record: ToolCall }[]> {
  const tokensEach = Math.min(
    MAX_TOOL_OUTPUT_TOKENS,
    roomTokens / Math.min(uses.length, MAX_CALLS_PER_ROUND),
  );
  return Promise.all(
    uses.map(async (use, index) => {
      const startedAt = performance.now();
      const { text, error } = await runTool(use, index, tools).then(
        (output) => ({ text: output || "(no output)", error: null }),
        (thrown: unknown) => {
          const error = thrown instanceof z.ZodError ? z.prettifyError(thrown) : messageOf(thrown);
          return { text: `Error: ${error}`, error: shorten(error, MAX_RECORDED_LENGTH) };
        },
      );
      const ms = Math.round(performance.now() - startedAt);
      return {
        result: { id: use.id, text: cutTo(text, tokensEach).toWellFormed(), failed: error !== null },
        record: { name: use.name, input: shorten(use.input, MAX_RECORDED_LENGTH), error, ms },
      };
    }),
  );
}

async function runTool({ name, input }: ToolUse, index: number, tools: Tool[]): Promise<string> {
  if (index >= MAX_CALLS_PER_ROUND)
    throw new Error(`Only ${MAX_CALLS_PER_ROUND} tool calls are run at a time.`);
  const tool = tools.find((candidate) => candidate.name === name);
  if (!tool) throw new Error(`There is no such tool. Use ${tools.map((known) => known.name).join(", ")}.`);
  const parsed = parseStrictly(input.trim() || "{}");
  if (parsed === undefined) throw new Error("The arguments are not valid JSON.");
  return tool.run(parsed);
}

function cutTo(text: string, tokens: number): string {
  const share = tokens / estimateTokens(text);
  if (share >= 1) return text;
  const note = "\n[The output is cut here. Ask for a smaller part.]";
  return text.slice(0, Math.max(0, Math.floor(text.length * share) - note.length)) + note;
}
