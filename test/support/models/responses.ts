import { chat } from "./chat.ts";
import { type Dialect, demand, pieces, signatureFor, textsOf } from "./script.ts";
import { checkOpenAiFormat } from "./strict-schema.ts";

/** OpenAI's Responses API, with a reasoning model behind it. */
export const responses: Dialect = {
  read(body) {
    const { model, input, tools = [], instructions = "" } = body;
    demand(body.temperature === undefined, "Unsupported parameter: 'temperature'.");
    if (body.text?.format?.type === "json_schema") checkOpenAiFormat(body.text.format);
    for (const tool of tools)
      checkOpenAiFormat({ name: tool.name, schema: tool.parameters, strict: tool.strict ?? true });
    input.forEach((item, index) => {
      if (item.type === "reasoning") demand(item.encrypted_content, `Item ${item.id} was not stored.`);
      if (item.type !== "function_call") return;
      const answered = input.some(
        (other) => other.type === "function_call_output" && other.call_id === item.call_id,
      );
      demand(answered, `No output found for ${item.call_id}.`);
      if (input[index - 1].type === "function_call") return;
      const reasoning = input.slice(0, index).findLast((other) => other.type === "reasoning");
      demand(
        reasoning?.encrypted_content === signatureFor(item.call_id),
        `Item ${item.id} lacks its reasoning item.`,
      );
    });

    const blocks = input.flatMap((item) =>
      item.role === "user" && Array.isArray(item.content)
        ? item.content.map((part) => ({ text: part.text, marked: Boolean(part.prompt_cache_breakpoint) }))
        : { text: item.output ?? item.arguments ?? textsOf(item.content).join("") },
    );
    const cachesAutomatically = !/gpt-(5\.[6-9]|[6-9])/.test(model);
    const markers = blocks.filter((block) => block.marked).length;
    demand(
      markers <= (cachesAutomatically ? 0 : 4),
      "This model does not take so many prompt_cache_breakpoint fields.",
    );
    if (body.prompt_cache_options?.mode !== "explicit") blocks.at(-1).marked = true;
    return {
      system: instructions,
      prompt: input.flatMap((item) => (item.role === "user" ? textsOf(item.content) : [])).join("\n\n"),
      toolResults: input.flatMap((item) => (item.type === "function_call_output" ? item.output : [])),
      tools: body.tool_choice === "none" ? [] : tools.map((tool) => tool.name),
      blocks: [{ text: JSON.stringify([tools, body.text]) }, { text: instructions }, ...blocks],
      cachesAutomatically,
    };
  },

  events({ text, toolCalls, stop, signature, usage }, { model, include }) {
    const encrypted_content = include?.includes("reasoning.encrypted_content") ? signature : null;
    const part =
      stop === "refused"
        ? { type: "refusal", refusal: text }
        : { type: "output_text", text, annotations: [] };
    const output = [
      { type: "reasoning", id: "rs_1", summary: [], encrypted_content },
      ...(text
        ? [{ type: "message", id: "msg_1", role: "assistant", status: "completed", content: [part] }]
        : []),
      ...toolCalls.map(({ id, name, input }) => ({
        type: "function_call",
        id: `fc_${id}`,
        call_id: id,
        name,
        arguments: input,
      })),
    ];
    const status = stop === "cut_off" ? "incomplete" : "completed";
    const response = { id: "resp_1", object: "response", model, status: "in_progress", output: [] };
    return [
      { type: "response.created", response },
      ...pieces(text).map((delta) => ({
        type: `response.${part.type}.delta`,
        item_id: "msg_1",
        output_index: 1,
        content_index: 0,
        delta,
      })),
      ...output.map((item, output_index) => ({ type: "response.output_item.done", output_index, item })),
      {
        type: `response.${status}`,
        response: {
          ...response,
          status,
          output,
          incomplete_details: stop === "cut_off" ? { reason: "max_output_tokens" } : null,
          usage: usage && {
            input_tokens: usage.input,
            input_tokens_details: { cached_tokens: usage.cacheRead, cache_write_tokens: usage.cacheWrite },
            output_tokens: usage.output,
            total_tokens: usage.input + usage.output,
          },
        },
      },
    ].map((event, sequence_number) => ({ ...event, sequence_number }));
  },

  error: chat.error,
};
