import type OpenAI from "openai";
import type { Endpoint } from "../endpoint.ts";
import { hashOf } from "../hash.ts";
import { OpenAiClient } from "./openai-client.ts";
import { type Exchange, type Protocol, type Reply, requestOptions, type Turn } from "./protocol.ts";
import { systemPrompt } from "./schema-in-prompt.ts";

type InputItem = OpenAI.Responses.ResponseInputItem;

/** OpenAI's Responses API. */
export function connect(endpoint: Endpoint): Protocol {
  const client = new OpenAiClient(endpoint);
  return async (exchange) => {
    const stream = await client.responses.create(requestBody(endpoint, exchange), requestOptions(exchange));
    let response: OpenAI.Responses.Response | null = null;
    for await (const event of stream) {
      exchange.onEvent();
      if (event.type === "error") throw Object.assign(new Error(event.message), { error: event });
      if (event.type === "response.failed") {
        throw Object.assign(new Error(event.response.error?.message), { error: event.response.error });
      }
      if (event.type === "response.completed" || event.type === "response.incomplete")
        response = event.response;
    }
    if (response?.usage) {
      const { input_tokens, input_tokens_details, output_tokens } = response.usage;
      exchange.onUsage({
        input: input_tokens,
        cacheRead: input_tokens_details?.cached_tokens ?? 0,
        cacheWrite: input_tokens_details?.cache_write_tokens ?? 0,
        output: output_tokens,
      });
    }
    return response && replyOf(response);
  };
}

function requestBody(
  { id }: Endpoint,
  { transcript, use, answerTokens }: Exchange,
): OpenAI.Responses.ResponseCreateParamsStreaming {
  const { parts, tools, turns, format } = transcript;
  const enforcesSchema = use("json_schema");
  const marks = use("cache_markers");
  const content = parts.map((part) => ({
    type: "input_text" as const,
    text: part.text,
    ...(marks && part.endsSharedPrefix && { prompt_cache_breakpoint: { mode: "explicit" as const } }),
  }));
  return {
    model: id,
    stream: true,
    // The code under review is not kept at the provider, so reasoning must travel with the conversation.
    store: false,
    include: use("encrypted_reasoning") ? ["reasoning.encrypted_content"] : undefined,
    instructions: systemPrompt(transcript, enforcesSchema),
    input: [{ role: "user", content }, ...turns.flatMap(itemsOf)],
    text: enforcesSchema ? { format: { type: "json_schema", ...format, strict: true } } : undefined,
    max_output_tokens: use("max_tokens") ? answerTokens : undefined,
    ...(tools.length > 0 &&
      use("tools") && {
        tools: tools.map((tool) => ({ type: "function", ...tool, strict: false })),
        tool_choice: transcript.mayCallTools ? "auto" : "none",
      }),
    ...(marks && {
      prompt_cache_key: hashOf([transcript.system, parts.find((part) => part.endsSharedPrefix)?.text]),
      // Left to itself, OpenAI also charges for caching a prompt's own ending, which only a tool loop reads again.
      prompt_cache_options: turns.length === 0 ? { mode: "explicit" } : undefined,
    }),
  };
}

function itemsOf(turn: Turn): InputItem[] {
  if (turn.role === "assistant") return turn.reply.native as InputItem[];
  if (turn.role === "user") return [{ role: "user", content: turn.text }];
  return turn.results.map(({ id, text }) => ({ type: "function_call_output", call_id: id, output: text }));
}

function replyOf({ output, status, incomplete_details }: OpenAI.Responses.Response): Reply {
  // Messages before the last are commentary on the work.
  const content = output.findLast((item) => item.type === "message")?.content ?? [];
  const refused =
    incomplete_details?.reason === "content_filter" || content.some(({ type }) => type === "refusal");
  return {
    text: content.map((part) => (part.type === "output_text" ? part.text : "")).join(""),
    toolUses: output
      .filter((item) => item.type === "function_call")
      .map((call) => ({ id: call.call_id, name: call.name, input: call.arguments })),
    stop: refused ? "refused" : status === "incomplete" ? "cut_off" : "finished",
    native: output.filter((item) => item.type !== "reasoning" || item.encrypted_content),
  };
}
