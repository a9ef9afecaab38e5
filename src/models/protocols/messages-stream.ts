import type Anthropic from "@anthropic-ai/sdk";
import { parseStrictly } from "../read-json.ts";
import type { Exchange, Reply, TokenCounts } from "./protocol.ts";

export async function readMessagesStream(
  events: AsyncIterable<Anthropic.RawMessageStreamEvent>,
  { onEvent, onUsage }: Exchange,
): Promise<Reply | null> {
  const blocks = new Map<number, Anthropic.ContentBlock>();
  const toolInputs = new Map<number, string>();
  let firstUsage: Anthropic.Usage | undefined;
  let stopReason: Anthropic.StopReason | null = null;
  for await (const event of events) {
    onEvent();
    if (event.type === "message_start") {
      firstUsage = event.message.usage;
      if (firstUsage) onUsage(tokensOf(firstUsage));
    } else if (event.type === "message_delta") {
      stopReason = event.delta.stop_reason;
      if (event.usage) onUsage(tokensOf(event.usage, firstUsage));
    } else if (event.type === "content_block_start") {
      blocks.set(event.index, { ...event.content_block });
    } else if (event.type === "content_block_delta" && event.delta.type === "input_json_delta") {
      toolInputs.set(event.index, (toolInputs.get(event.index) ?? "") + event.delta.partial_json);
    } else if (event.type === "content_block_delta") {
      extend(blocks.get(event.index), event.delta);
    }
  }
  return stopReason && replyOf(blocks, toolInputs, stopReason);
}

function extend(block: Anthropic.ContentBlock | undefined, delta: Anthropic.RawContentBlockDelta): void {
  if (block?.type === "text" && delta.type === "text_delta") block.text += delta.text;
  if (block?.type === "thinking" && delta.type === "thinking_delta") block.thinking += delta.thinking;
  if (block?.type === "thinking" && delta.type === "signature_delta") block.signature = delta.signature;
}

/** Anthropic's `input_tokens` leaves out cached input, and the last event may repeat only some of the counts. */
function tokensOf(latest: Anthropic.MessageDeltaUsage, first?: Anthropic.Usage): TokenCounts {
  const cacheRead = latest.cache_read_input_tokens ?? first?.cache_read_input_tokens ?? 0;
  const cacheWrite = latest.cache_creation_input_tokens ?? first?.cache_creation_input_tokens ?? 0;
  const uncached = latest.input_tokens ?? first?.input_tokens ?? 0;
  return {
    input: uncached + cacheRead + cacheWrite,
    cacheRead,
    cacheWrite,
    output: latest.output_tokens ?? 0,
  };
}

function replyOf(
  blocks: Map<number, Anthropic.ContentBlock>,
  toolInputs: Map<number, string>,
  stopReason: Anthropic.StopReason,
): Reply {
  const isCutOff = stopReason === "max_tokens" || stopReason === "model_context_window_exceeded";
  const stop = stopReason === "refusal" ? "refused" : isCutOff ? "cut_off" : "finished";
  const reply: Reply = { text: "", toolUses: [], stop, native: [] };
  for (const [index, block] of blocks) {
    if (block.type === "tool_use") {
      const input = toolInputs.get(index) || JSON.stringify(block.input);
      reply.toolUses.push({ id: block.id, name: block.name, input });
      reply.native.push({ ...block, input: parseStrictly(input) ?? {} });
    } else if (block.type === "text") {
      reply.text += block.text;
      // The API sends blank text blocks, but refuses to take them back.
      if (block.text.trim()) reply.native.push(block);
    } else {
      reply.native.push(block);
    }
  }
  return reply;
}
