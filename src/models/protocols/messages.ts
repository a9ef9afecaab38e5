import Anthropic from "@anthropic-ai/sdk";
import type { Endpoint } from "../endpoint.ts";
import { readMessagesStream } from "./messages-stream.ts";
import { type Exchange, type Protocol, requestOptions, SDK_OPTIONS, type Turn } from "./protocol.ts";
import { systemPrompt } from "./schema-in-prompt.ts";

const MARKER = { cache_control: { type: "ephemeral" } } as const;

/** A client that takes nothing from the process's environment. */
function createClient({ url, key }: Endpoint): Anthropic {
  const client = new Anthropic({
    ...SDK_OPTIONS,
    baseURL: url,
    apiKey: key,
    authToken: null,
    webhookKey: null,
    openTelemetry: false,
  });
  // The constructor always merges ANTHROPIC_CUSTOM_HEADERS into this option, and has no public way to undo it.
  Reflect.get(client, "_options").defaultHeaders = {};
  return client;
}

/** Anthropic's Messages API. */
export function connect(endpoint: Endpoint): Protocol {
  const client = createClient(endpoint);
  return async (exchange) => {
    const stream = await client.messages.create(requestBody(endpoint, exchange), requestOptions(exchange));
    return readMessagesStream(stream, exchange);
  };
}

function requestBody(
  { id }: Endpoint,
  { transcript, use, answerTokens }: Exchange,
): Anthropic.MessageCreateParamsStreaming {
  const { parts, tools, turns, format, mayCallTools } = transcript;
  const enforcesSchema = use("json_schema");
  const marks = use("cache_markers");
  const content = parts.map((part) => ({
    type: "text" as const,
    text: part.text,
    ...(marks && part.endsSharedPrefix && MARKER),
  }));
  return {
    model: id,
    stream: true,
    max_tokens: answerTokens,
    system: systemPrompt(transcript, enforcesSchema),
    messages: [
      { role: "user", content },
      // The fourth marker follows the tool loop, so that each round pays only for what it adds.
      ...turns.map((turn) => messageOf(turn, marks && turn === turns.at(-1))),
    ],
    output_config: enforcesSchema ? { format: { type: "json_schema", schema: format.schema } } : undefined,
    ...(tools.length > 0 &&
      use("tools") && {
        tools: tools.map(({ parameters, ...tool }) => ({ ...tool, input_schema: parameters })),
        tool_choice: mayCallTools ? undefined : { type: "none" },
      }),
  };
}

function messageOf(turn: Turn, marked: boolean): Anthropic.MessageParam {
  if (turn.role === "user") return { role: "user", content: turn.text };
  if (turn.role === "assistant") {
    return { role: "assistant", content: turn.reply.native as Anthropic.ContentBlockParam[] };
  }
  return {
    role: "user",
    content: turn.results.map((result) => ({
      type: "tool_result",
      tool_use_id: result.id,
      content: result.text,
      is_error: result.failed,
      ...(marked && result === turn.results.at(-1) && MARKER),
    })),
  };
}
