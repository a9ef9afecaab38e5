import type OpenAI from "openai";
import type { Endpoint } from "../endpoint.ts";
import { readChatStream } from "./chat-stream.ts";
import { OpenAiClient } from "./openai-client.ts";
import { type Exchange, type Protocol, requestOptions, type Turn } from "./protocol.ts";
import { systemPrompt } from "./schema-in-prompt.ts";

type Message = OpenAI.ChatCompletionMessageParam;
type Body = OpenAI.ChatCompletionCreateParamsStreaming;

/** Local servers default to a temperature meant for conversation. */
const TEMPERATURE = 0.2;

/** Chat Completions, for compatible servers. */
export function connect(endpoint: Endpoint): Protocol {
  const client = new OpenAiClient(endpoint);
  return async (exchange) => {
    const { data, response } = await client.chat.completions
      .create(requestBody(endpoint, exchange), requestOptions(exchange))
      .withResponse();
    // Some servers ignore `stream`, and gateways report errors as plain JSON with status 200.
    const isWhole = response.headers.get("content-type")?.includes("application/json");
    return readChatStream(isWhole ? [await response.json()] : data, exchange);
  };
}

function requestBody(endpoint: Endpoint, exchange: Exchange): Body {
  const { transcript, use, answerTokens } = exchange;
  // Tools are left out rather than forbidden, because some servers ignore `tool_choice`.
  const offersTools = transcript.mayCallTools && use("tools");
  const format = !offersTools || use("format_with_tools") ? responseFormat(exchange) : undefined;
  return {
    model: endpoint.id,
    stream: true,
    messages: [
      { role: "system", content: systemPrompt(transcript, format?.type === "json_schema") },
      { role: "user", content: promptContent(endpoint, exchange) },
      ...transcript.turns.flatMap(messagesOf),
    ],
    response_format: format,
    tools: offersTools ? transcript.tools.map((tool) => ({ type: "function", function: tool })) : undefined,
    temperature: use("temperature") ? TEMPERATURE : undefined,
    stream_options: use("stream_options") ? { include_usage: true } : undefined,
    ...(use("max_completion_tokens")
      ? { max_completion_tokens: answerTokens }
      : use("max_tokens") && { max_tokens: answerTokens }),
  };
}

function responseFormat({ transcript, use }: Exchange): Body["response_format"] {
  if (use("json_schema")) return { type: "json_schema", json_schema: { ...transcript.format, strict: true } };
  return use("json_object") ? { type: "json_object" } : undefined;
}

function promptContent(
  { prefix }: Endpoint,
  { transcript: { parts }, use }: Exchange,
): string | OpenAI.ChatCompletionContentPartText[] {
  if (!use("cache_markers")) return parts.map((part) => part.text).join("\n\n");
  const marker =
    prefix === "openrouter"
      ? { cache_control: { type: "ephemeral" } }
      : { prompt_cache_breakpoint: { mode: "explicit" as const } };
  return parts.map((part) => ({ type: "text", text: part.text, ...(part.endsSharedPrefix && marker) }));
}

function messagesOf(turn: Turn): Message[] {
  if (turn.role === "assistant") return turn.reply.native as Message[];
  if (turn.role === "user") return [{ role: "user", content: turn.text }];
  return turn.results.map(({ id, text }) => ({ role: "tool", tool_call_id: id, content: text }));
}
