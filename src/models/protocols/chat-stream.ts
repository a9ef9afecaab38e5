import { z } from "zod";
import type { Exchange, Reply } from "./protocol.ts";

const text = z.string().nullish();
const count = z.number().nonnegative().nullish();

const toolCallSchema = z.object({
  index: z.number().nullish(),
  id: text,
  function: z.object({ name: text, arguments: text }).nullish(),
  /** Gemini's thought signature. */
  extra_content: z.unknown().optional(),
});

const deltaSchema = z.object({
  /** Mistral's reasoning models send a list of parts. */
  content: z.union([text, z.array(z.object({ text }))]).optional(),
  refusal: text,
  tool_calls: z.array(toolCallSchema).nullish(),
  /** DeepSeek's reasoning. */
  reasoning_content: text,
  /** OpenRouter's reasoning. */
  reasoning_details: z.array(z.unknown()).nullish(),
});

const chunkSchema = z.object({
  error: z.unknown().optional(),
  choices: z
    .array(z.object({ delta: deltaSchema.nullish(), message: deltaSchema.nullish(), finish_reason: text }))
    .nullish(),
  usage: z
    .object({
      prompt_tokens: count,
      completion_tokens: count,
      total_tokens: count,
      prompt_cache_hit_tokens: count,
      prompt_tokens_details: z.object({ cached_tokens: count, cache_write_tokens: count }).nullish(),
    })
    .nullish(),
});

type Delta = z.infer<typeof deltaSchema>;

interface AssembledCall {
  id: string;
  type: "function";
  function: { name: string; arguments: string };
  extra_content?: unknown;
}

export async function readChatStream(
  chunks: AsyncIterable<unknown> | unknown[],
  { onEvent, onUsage }: Exchange,
): Promise<Reply | null> {
  const deltas: Delta[] = [];
  let finishReason: string | null = null;
  for await (const chunk of chunks) {
    onEvent();
    const { error, choices, usage } = chunkSchema.parse(chunk);
    if (error) throw Object.assign(new Error(JSON.stringify(error)), { error });
    if (usage?.prompt_tokens) {
      onUsage({
        input: usage.prompt_tokens,
        cacheRead: usage.prompt_tokens_details?.cached_tokens ?? usage.prompt_cache_hit_tokens ?? 0,
        cacheWrite: usage.prompt_tokens_details?.cache_write_tokens ?? 0,
        // Gemini counts its reasoning only in the total.
        output: Math.max(usage.completion_tokens ?? 0, (usage.total_tokens ?? 0) - usage.prompt_tokens),
      });
    }
    const choice = choices?.[0];
    deltas.push(choice?.delta ?? choice?.message ?? {});
    finishReason = choice?.finish_reason || finishReason;
  }
  if (finishReason === null || /error|abort|insufficient/.test(finishReason)) return null;
  return assemble(deltas, finishReason);
}

function assemble(deltas: Delta[], finishReason: string): Reply {
  const content = deltas
    .flatMap(({ content }) => (Array.isArray(content) ? content.map((part) => part.text) : content))
    .join("");
  const reasoning = deltas.flatMap((delta) => delta.reasoning_content ?? []);
  const details = deltas.flatMap((delta) => delta.reasoning_details ?? []);
  const calls = assembleCalls(deltas.flatMap((delta) => delta.tool_calls ?? []));
  const refused = finishReason.startsWith("content_filter") || deltas.some((delta) => delta.refusal);
  return {
    text: content,
    toolUses: calls.map((call) => ({
      id: call.id,
      name: call.function.name,
      input: call.function.arguments,
    })),
    stop: refused ? "refused" : /length|max_tokens/i.test(finishReason) ? "cut_off" : "finished",
    native: [
      {
        role: "assistant",
        content: content || null,
        ...(calls.length > 0 && { tool_calls: calls }),
        ...(reasoning.length > 0 && { reasoning_content: reasoning.join("") }),
        ...(details.length > 0 && { reasoning_details: details }),
      },
    ],
  };
}

/** Pieces of a call share an index. Gemini gives every call the same index or none, so a new id starts a call too. */
function assembleCalls(pieces: z.infer<typeof toolCallSchema>[]): AssembledCall[] {
  const calls: AssembledCall[] = [];
  const open = new Map<number, AssembledCall>();
  for (const piece of pieces) {
    let call = open.get(piece.index ?? 0);
    if (!call || (piece.id && piece.id !== call.id)) {
      call = {
        id: piece.id || `call_${calls.length}`,
        type: "function",
        function: { name: "", arguments: "" },
      };
      calls.push(call);
      open.set(piece.index ?? 0, call);
    }
    call.function.name ||= piece.function?.name ?? "";
    call.function.arguments += piece.function?.arguments ?? "";
    if (piece.extra_content) call.extra_content = piece.extra_content;
  }
  return calls;
}
