import { type Dialect, demand, pieces, signatureFor, textsOf } from "./script.ts";
import { checkSchema } from "./strict-schema.ts";

const ERROR_TYPES = {
  401: "authentication_error",
  404: "not_found_error",
  429: "rate_limit_error",
  529: "overloaded_error",
};

const blocksOf = (content: any) =>
  typeof content === "string" ? [{ type: "text", text: content }] : (content ?? []);

/** Anthropic's Messages API, with a thinking model behind it. */
export const messages: Dialect = {
  read(body, headers) {
    const { tools = [], tool_choice: choice, output_config: output } = body;
    demand(headers["anthropic-version"], "anthropic-version: header is required");
    demand(body.max_tokens > 0, "max_tokens: Field required");
    for (const gone of ["temperature", "top_p", "top_k", "output_format"]) {
      demand(!(gone in body), `${gone}: Extra inputs are not permitted`);
    }
    demand(
      !choice || ["auto", "none"].includes(choice.type),
      "This model cannot be forced to call anything.",
    );
    demand(body.messages.at(-1).role === "user", "The conversation must end with a user message.");
    if (output?.format) checkSchema(output.format.schema, "anthropic");
    body.messages.forEach((message, index) => {
      checkMessage(blocksOf(message.content), blocksOf(body.messages[index + 1]?.content), tools);
    });

    const content = body.messages.flatMap((message) => blocksOf(message.content));
    const blocks = [...blocksOf(body.system), ...content].map(({ cache_control, ...block }) => ({
      text: block.text ?? block.content ?? JSON.stringify(block),
      marked: Boolean(cache_control),
    }));
    demand(blocks.filter((block) => block.marked).length <= 4, "At most 4 blocks may be marked for caching.");
    return {
      system: textsOf(body.system).join("\n\n"),
      prompt: body.messages
        .flatMap((message) => (message.role === "user" ? textsOf(message.content) : []))
        .join("\n\n"),
      toolResults: content.flatMap((block) =>
        block.type === "tool_result" ? textsOf(block.content).join("") : [],
      ),
      tools: choice?.type === "none" ? [] : tools.map((tool) => tool.name),
      // Another schema or tool choice starts another cache.
      blocks: [{ text: JSON.stringify([tools, output, choice]) }, ...blocks],
      cachesAutomatically: false,
    };
  },

  events({ text, toolCalls, stop, signature, usage }, { model }) {
    const blocks: [start: object, deltas: object[]][] = [
      [
        { type: "thinking", thinking: "", signature: "" },
        [
          { type: "thinking_delta", thinking: "Reading." },
          { type: "signature_delta", signature },
        ],
      ],
      [{ type: "text", text: "" }, pieces(text).map((piece) => ({ type: "text_delta", text: piece }))],
    ];
    for (const { id, name, input } of toolCalls) {
      const deltas = pieces(input).map((partial_json) => ({ type: "input_json_delta", partial_json }));
      blocks.push([{ type: "tool_use", id, name, input: {} }, deltas]);
    }
    const finished = toolCalls.length > 0 ? "tool_use" : "end_turn";
    const stop_reason = { finished, cut_off: "max_tokens", refused: "refusal" }[stop];
    const inputUsage = usage && {
      input_tokens: usage.input - usage.cacheRead - usage.cacheWrite,
      cache_read_input_tokens: usage.cacheRead,
      cache_creation_input_tokens: usage.cacheWrite,
      output_tokens: 1,
    };
    return [
      {
        type: "message_start",
        message: {
          id: "msg_1",
          type: "message",
          role: "assistant",
          model,
          content: [],
          stop_reason: null,
          usage: inputUsage,
        },
      },
      ...blocks.flatMap(([content_block, deltas], index) => [
        { type: "content_block_start", index, content_block },
        ...deltas.map((delta) => ({ type: "content_block_delta", index, delta })),
        { type: "content_block_stop", index },
      ]),
      { type: "message_delta", delta: { stop_reason }, usage: usage && { output_tokens: usage.output } },
      { type: "message_stop" },
    ];
  },

  error: (status, message, code) => ({
    type: "error",
    error: {
      type: ERROR_TYPES[status] ?? (status >= 500 ? "api_error" : "invalid_request_error"),
      message,
      ...(code && { details: { error_code: code } }),
    },
  }),
};

function checkMessage(blocks: any[], following: any[], tools: unknown[]): void {
  demand(blocks.length > 0, "A message must not be empty.");
  for (const { type, text } of blocks) {
    demand(
      type !== "text" || (text.trim() && text.isWellFormed()),
      "Text blocks must hold valid, non-blank text.",
    );
  }
  const uses = blocks.filter((block) => block.type === "tool_use");
  if (uses.length === 0) return;
  demand(tools.length > 0, "A conversation with calls must define what was called.");
  const intact = blocks[0].signature === signatureFor(uses[0].id) && blocks[0].thinking === "Reading.";
  demand(intact, "The thinking block must be passed back unchanged.");
  for (const { id } of uses) {
    demand(
      following.some((block) => block.tool_use_id === id),
      `The next message has no result for ${id}.`,
    );
  }
}
