import { type Dialect, demand, pieces, signatureFor, textsOf } from "./script.ts";
import { checkOpenAiFormat } from "./strict-schema.ts";

/** Chat Completions. Models named like GPT, Claude, Gemini or DeepSeek bring their provider's rules. */
export const chat: Dialect = {
  read(body) {
    const { model, messages, response_format: format, tools = [] } = body;
    demand(
      body.temperature === undefined || !/^(gpt-[5-9]|o\d)|claude/.test(model),
      "Unsupported parameter: 'temperature'.",
    );
    demand(body.tools?.length !== 0, "Invalid 'tools': empty array.");
    if (format?.type === "json_schema") {
      demand(!model.includes("deepseek"), "This response_format type is unavailable now.");
      checkOpenAiFormat(format.json_schema);
    }
    if (format?.type === "json_object") {
      demand(/json/i.test(JSON.stringify(messages)), "The messages must contain the word 'json'.");
    }
    for (const message of messages) if (message.role === "assistant") checkReplay(message, body);

    const said = (role: string) =>
      messages.filter((message) => message.role === role).flatMap(({ content }) => textsOf(content));
    const blocks = messages.flatMap(({ content, tool_calls }) =>
      Array.isArray(content)
        ? content.map((part) => ({
            text: part.text,
            marked: Boolean(part.cache_control ?? part.prompt_cache_breakpoint),
          }))
        : { text: (content ?? "") + (JSON.stringify(tool_calls) ?? "") },
    );
    return {
      system: said("system").join("\n\n"),
      prompt: said("user").join("\n\n"),
      toolResults: said("tool"),
      tools: body.tool_choice === "none" ? [] : tools.map((tool) => tool.function.name),
      blocks: [{ text: JSON.stringify([tools, format]) }, ...blocks],
      cachesAutomatically: !/claude|gpt-(5\.[6-9]|[6-9])/.test(model),
    };
  },

  events({ text, toolCalls, stop, signature, usage }, { model, stream_options }) {
    const envelope = { id: "chatcmpl-1", object: "chat.completion.chunk", created: 0, model };
    const chunk = (delta: object, finish_reason: string | null = null) => ({
      ...envelope,
      choices: [{ index: 0, delta, finish_reason }],
    });
    const counts = usage && {
      prompt_tokens: usage.input,
      completion_tokens: usage.output,
      total_tokens: usage.input + usage.output,
      prompt_tokens_details: { cached_tokens: usage.cacheRead, cache_write_tokens: usage.cacheWrite },
    };
    const thought = model.includes("gemini") && {
      extra_content: { google: { thought_signature: signature } },
    };
    return [
      chunk({ role: "assistant", content: "" }),
      ...(model.includes("deepseek") ? pieces(signature) : []).map((piece) =>
        chunk({ reasoning_content: piece }),
      ),
      ...(model.includes("claude")
        ? [chunk({ reasoning_details: [{ type: "reasoning.encrypted", data: signature }] })]
        : []),
      ...pieces(text).map((piece) => chunk(stop === "refused" ? { refusal: piece } : { content: piece })),
      ...toolCalls.flatMap(({ id, name, input }, index) => [
        chunk({
          tool_calls: [
            { index, id, type: "function", function: { name, arguments: "" }, ...(index === 0 && thought) },
          ],
        }),
        ...pieces(input).map((piece) => chunk({ tool_calls: [{ index, function: { arguments: piece } }] })),
      ]),
      chunk({}, stop === "cut_off" ? "length" : toolCalls.length > 0 ? "tool_calls" : "stop"),
      ...(counts && stream_options?.include_usage ? [{ ...envelope, choices: [], usage: counts }] : []),
    ];
  },

  error: (status, message, code) => ({
    error: {
      message,
      type: code ?? (status >= 500 ? "server_error" : "invalid_request_error"),
      param: null,
      code: code ?? null,
    },
  }),
};

function checkReplay(message: any, { model, messages }: any): void {
  const [first] = message.tool_calls ?? [];
  demand(first || message.content, "An assistant message must not be empty.");
  if (!first) return;
  for (const { id } of message.tool_calls) {
    demand(
      messages.some((other) => other.tool_call_id === id),
      `No message responds to ${id}.`,
    );
  }
  const replayed = {
    gemini: first.extra_content?.google?.thought_signature,
    deepseek: message.reasoning_content,
    claude: message.reasoning_details?.[0]?.data,
  };
  for (const [family, signature] of Object.entries(replayed)) {
    demand(
      !model.includes(family) || signature === signatureFor(first.id),
      "The reasoning data must be passed back.",
    );
  }
}
