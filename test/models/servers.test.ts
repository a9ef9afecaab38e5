import { once } from "node:events";
import { connect } from "node:net";
import { describe, expect, onTestFinished, test } from "vitest";
import { MAX_CALLS_PER_ROUND, MAX_TOOL_OUTPUT_TOKENS } from "../../src/models/run-tools.ts";
import { createModelTeam } from "../../src/models/team.ts";
import { estimateTokens } from "../../src/models/tokens.ts";
import { PROTOCOLS } from "../support/model-server.ts";
import { ANSWER, GOOD, inTurn, reading, readTool, request, serve, setUp } from "./set-up.ts";

const code = (lines: number) => "const total = price * count;\n".repeat(lines);

describe("a feature that a server refuses", () => {
  test.each([
    ["chat", '"temperature"', "Unsupported parameter: 'temperature'"],
    ["chat", '"stream_options"', "Unknown field stream_options"],
    ["chat", '"max_completion_tokens"', "Extra inputs are not permitted: max_completion_tokens"],
    ["chat", '"json_schema"', "This response_format type is unavailable now"],
    ["chat", '"tools"', "The model does not support tools"],
    ["chat", '"response_format"', "json mode cannot be combined with tool/function calling"],
    ["responses", '"prompt_cache_', "Unknown parameter: prompt_cache_breakpoint"],
    ["responses", "reasoning.encrypted_content", "Encrypted content is not supported with this model"],
    ["responses", '"json_schema"', "text.format of type json_schema is not supported"],
    ["responses", '"tools"', "This model does not support tools"],
    ["messages", '"cache_control"', "cache_control: Extra inputs are not permitted"],
    ["messages", '"output_config"', "output_config: Extra inputs are not permitted"],
    ["messages", '"tools"', "tools: Extra inputs are not permitted"],
  ] as const)("%s: %s is left out, and stays out", async (protocol, field, message) => {
    const { model, team, server } = await setUp(protocol, (call) =>
      JSON.stringify(call.body).includes(field) ? { status: 400, message } : GOOD,
    );
    const asked = request({ tools: [readTool()] });
    const expected = { outcome: "ok", value: ANSWER, toolsUnavailable: field === '"tools"' };
    expect(await Promise.all([model.ask(asked), model.ask(asked)])).toMatchObject([expected, expected]);
    expect(server.calls.some((call) => call.usage === null)).toBe(true);
    const before = server.calls.length;
    expect(await team.modelFor("dx").ask(asked)).toMatchObject(expected);
    expect(server.calls).toHaveLength(before + 1);
  });

  test("with no response format at all, the schema goes in the prompt", async () => {
    const { model, server } = await setUp("chat", ({ body }) =>
      body.response_format ? { status: 422, message: "response_format is not supported" } : GOOD,
    );
    expect((await model.ask(request())).outcome).toBe("ok");
    expect(server.calls.map(({ body }) => body.response_format?.type)).toEqual([
      "json_schema",
      "json_object",
      undefined,
    ]);
    expect(server.calls[2]!.system).toContain('"required":["title","line"]');
  });

  test("an answer cap that overflows the context is left out", async () => {
    const message =
      "The maximum context length is 8192 tokens. You requested 16020 (20 in the messages, 16000 in the completion).";
    const { model } = await setUp("chat", ({ body }) =>
      body.max_completion_tokens || body.max_tokens ? { status: 400, message } : GOOD,
    );
    expect((await model.ask(request())).outcome).toBe("ok");
  });

  test.each([
    ["tool_use_failed", "tool call validation failed", ""],
    ["json_validate_failed", "Failed to generate JSON.", "The test uses an invalid API key."],
  ])("is not read into %s, which is the model's own slip", async (code, message, failed_generation) => {
    const slip = { status: 400, body: { error: { code, message, failed_generation } } };
    const { model } = await setUp("chat", inTurn(slip, GOOD));
    const answer = await model.ask(request({ tools: [readTool()] }));
    expect(answer).toMatchObject({ outcome: "retry", toolsUnavailable: false });
  });

  test("a complaint that persists ends in a failure", async () => {
    const { model, server } = await setUp("chat", () => ({ status: 400, message: "Bad temperature." }));
    expect(await model.ask(request())).toMatchObject({ outcome: "failed", kind: "unavailable" });
    expect(server.calls).toHaveLength(2);
  });
});

describe("compatible servers", () => {
  test.each([
    [
      "Gemini's wrong key",
      { status: 400, body: [{ error: { message: "API key not valid." } }] },
      { kind: "credentials" },
    ],
    [
      "an error with status 200",
      { status: 200, body: { error: { code: 402, message: "Pay." } } },
      { kind: "credentials" },
    ],
    [
      "an answer that is not streamed",
      {
        status: 200,
        body: { choices: [{ message: { content: JSON.stringify(ANSWER) }, finish_reason: "stop" }] },
      },
      { value: ANSWER },
    ],
    ["another API's answer", { status: 200, body: ["hello"] }, { kind: "unavailable" }],
  ])("%s", async (_, script, expected) => {
    const { model } = await setUp("chat", () => script);
    expect(await model.ask(request())).toMatchObject(expected);
  });

  test("one that is down names the address's variable", async () => {
    // Nothing listens at the near end of a connection, and no other test's server can be given its port.
    const socket = connect(Number(new URL((await serve(() => GOOD)).url).port), "127.0.0.1");
    onTestFinished(() => void socket.destroy());
    await once(socket, "connect");
    const { model } = await setUp("chat", () => GOOD, {
      OPENAI_BASE_URL: `http://127.0.0.1:${socket.localPort}`,
    });
    expect(await model.ask(request())).toMatchObject({
      error: expect.stringMatching(/ECONNREFUSED.*OPENAI_BASE_URL/),
    });
  });

  test("a retry waits as long as the server asks", async () => {
    const arrivals: number[] = [];
    const script = inTurn({ status: 429, headers: { "retry-after": "1" } }, GOOD);
    const { model } = await setUp("chat", () => {
      arrivals.push(performance.now());
      return script();
    });
    expect((await model.ask(request())).outcome).toBe("retry");
    expect(arrivals[1]! - arrivals[0]!).toBeGreaterThan(950);
  });
});

test("a server that falls silent times out, before or after its first event", async () => {
  const answers = PROTOCOLS.map(async (protocol) => {
    const script = inTurn({ hang: true }, { hang: "mid-stream" });
    const { model } = await setUp(protocol, script, { TRIBUNAL_MODEL_TIMEOUT_SECONDS: "1" });
    return model.ask(request());
  });
  for (const answer of await Promise.all(answers)) {
    expect(answer).toMatchObject({
      kind: "unavailable",
      error: expect.stringContaining("TRIBUNAL_MODEL_TIMEOUT_SECONDS"),
    });
  }
});

describe("context", () => {
  const promptTokens = (environment) => createModelTeam(environment)!.modelFor("logic").promptTokens;

  test("comes from the setting, the price list or a safe default", () => {
    expect(promptTokens({ TRIBUNAL_MODEL: "ollama/qwen3" })).toBe(3072);
    expect(promptTokens({ TRIBUNAL_MODEL: "ollama/qwen3", OLLAMA_CONTEXT_LENGTH: "32768" })).toBe(24_576);
    expect(promptTokens({ TRIBUNAL_MODEL: "ollama/qwen3", TRIBUNAL_CONTEXT_TOKENS: "16384" })).toBe(12_288);
    expect(
      promptTokens({ TRIBUNAL_MODEL: "ollama/Qwen3", TRIBUNAL_CONTEXT_TOKENS: "ollama/Qwen3=8192" }),
    ).toBe(6144);
    expect(promptTokens({ TRIBUNAL_MODEL: "claude-haiku-4-5", ANTHROPIC_API_KEY: "unused" })).toBe(150_000);
  });

  test("a prompt that cannot fit is not sent", async () => {
    const { model, server } = await setUp("chat", () => GOOD, { TRIBUNAL_CONTEXT_TOKENS: "4096" });
    expect(await model.ask(request({ parts: [{ text: code(500) }] }))).toMatchObject({ kind: "too_long" });
    expect(server.calls).toEqual([]);
  });

  test.each([
    [2000, { input: 4096 }, "failed"],
    [2000, { input: 2050 }, "failed"],
    [560, { input: 4096 }, "ok"],
    [2000, { input: 1 }, "ok"],
    [2000, { input: 100 }, "ok"],
    [2000, { input: 5000 }, "ok"],
    [2000, null, "ok"],
  ])("%i lines with a reported usage of %o is %s", async (lines, usage, outcome) => {
    const { model } = await setUp("chat", () => ({ ...GOOD, usage }));
    const answer = await model.ask(request({ parts: [{ text: code(lines) }] }));
    expect(answer).toMatchObject(outcome === "ok" ? { outcome } : { outcome, kind: "too_long" });
  });

  test("a tool's output and a round's calls are limited", async () => {
    const paths = Array.from({ length: MAX_CALLS_PER_ROUND + 1 }, (_, index) => `${index}.ts`);
    const { model, server } = await setUp("chat", inTurn(reading(...paths), GOOD));
    await model.ask(request({ tools: [readTool(() => code(5000))] }));
    const { toolResults } = server.calls[1]!;
    expect(estimateTokens(toolResults[0]!)).toBeLessThanOrEqual(MAX_TOOL_OUTPUT_TOKENS);
    expect(toolResults.filter((result) => result.includes("cut here"))).toHaveLength(MAX_CALLS_PER_ROUND);
    expect(toolResults.at(-1)).toMatch(/^Error: Only/);
  });

  test.each([4096, 16_384])("tools stop before they overflow a context of %i", async (context) => {
    const { model, server } = await setUp(
      "chat",
      (call) => (call.tools.length ? reading("a.ts", "b.ts") : GOOD),
      {
        TRIBUNAL_CONTEXT_TOKENS: String(context),
      },
    );
    expect((await model.ask(request({ tools: [readTool(() => code(5000))] }))).outcome).toBe("ok");
    expect(server.calls).toHaveLength(2);
    expect(server.calls[1]!.usage!.input + server.calls[1]!.body.max_completion_tokens).toBeLessThan(context);
  });

  test("with no room for tools, the answer says that it had none", async () => {
    const { model, server } = await setUp("chat", () => GOOD, { TRIBUNAL_CONTEXT_TOKENS: "4096" });
    const answer = await model.ask(request({ parts: [{ text: code(400) }], tools: [readTool()] }));
    expect(answer).toMatchObject({ outcome: "ok", toolsUnavailable: true });
    expect(server.calls[0]!.tools).toEqual([]);
  });
});
