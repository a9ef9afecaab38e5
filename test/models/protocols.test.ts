import { describe, expect, test, vi } from "vitest";
import { MAX_ATTEMPTS } from "../../src/models/call-error.ts";
import { MAX_TOOL_ROUNDS } from "../../src/models/conversation.ts";
import { MAX_RETRY_AFTER_MS } from "../../src/models/retry.ts";
import { MODEL_KEY, PROTOCOLS } from "../support/model-server.ts";
import { ANSWER, GOOD, inTurn, reading, readTool, request, setUp } from "./set-up.ts";

const AT_ONCE = { "retry-after": "0" };

describe.each(PROTOCOLS)("over %s", (protocol) => {
  const keyVariable = protocol === "messages" ? "ANTHROPIC_API_KEY" : "OPENAI_API_KEY";

  test("streams a structured answer and reports what it used", async () => {
    const { model, server } = await setUp(protocol, () => GOOD);
    const answer = await model.ask(request());
    const [call] = server.calls;
    expect(answer).toMatchObject({
      outcome: "ok",
      value: ANSWER,
      usage: { inputTokens: call!.usage!.input, outputTokens: call!.usage!.output },
    });
    expect(call).toMatchObject({
      protocol,
      step: "specialist/logic",
      system: "Review the change.",
      prompt: "The pull request.\n\nLook at logic.",
    });
    expect(JSON.stringify(call!.body)).toContain('"type":"json_schema"');
  });

  test("copes with blank parts, broken characters, many markers and any persona name", async () => {
    const { model, server } = await setUp(protocol, () => GOOD);
    const parts = ["a", " ", "b\ud800", "c", "d", "e"].map((text) => ({ text, endsSharedPrefix: true }));
    expect((await model.ask(request({ parts, step: "specialist/安全" }))).outcome).toBe("ok");
    expect(decodeURIComponent(server.calls[0]!.step)).toBe("specialist/安全");
  });

  test("runs tools and replays the reasoning that came with the calls", async () => {
    const { model, server } = await setUp(protocol, inTurn(reading("a.ts", "b.ts"), reading("c.ts"), GOOD));
    const answer = await model.ask(request({ tools: [readTool()] }));
    expect(answer).toMatchObject({ outcome: "ok", toolsUnavailable: false });
    expect(answer.toolCalls[2]).toMatchObject({ name: "read_file", input: '{"path":"c.ts"}', error: null });
    expect(server.calls[2]!.toolResults).toEqual(["content of a.ts", "content of b.ts", "content of c.ts"]);
    expect(answer.usage.inputTokens).toBe(server.calls.reduce((sum, call) => sum + call.usage!.input, 0));
  });

  test("tells the model what was wrong with a tool call", async () => {
    const toolCalls = [
      { name: "read_file", input: { path: "gone.ts" } },
      { name: "read_file", input: { path: 1 } },
      { name: "read_file", input: '{"path' },
      { name: "run_shell", input: {} },
    ];
    const { model, server } = await setUp(protocol, inTurn({ toolCalls }, GOOD));
    const tool = readTool(() => {
      throw new Error("No such file.");
    });
    const answer = await model.ask(request({ tools: [tool] }));
    expect(answer.outcome).toBe("ok");
    expect(server.calls[1]!.toolResults).toEqual([
      "Error: No such file.",
      expect.stringContaining("expected string"),
      "Error: The arguments are not valid JSON.",
      "Error: There is no such tool. Use read_file.",
    ]);
  });

  test("asks for a final answer without tools when the rounds run out", async () => {
    const { model, server } = await setUp(protocol, (call) => (call.tools.length ? reading("a.ts") : GOOD));
    expect((await model.ask(request({ tools: [readTool()] }))).outcome).toBe("ok");
    expect(server.calls).toHaveLength(MAX_TOOL_ROUNDS + 1);
    expect(server.calls.at(-1)!.prompt).toContain("final answer");
  });

  test("gives up on a model that never stops calling tools", async () => {
    const { model, server } = await setUp(protocol, () => reading("a.ts"));
    expect(await model.ask(request({ tools: [readTool()] }))).toMatchObject({ kind: "unreadable" });
    expect(server.calls).toHaveLength(MAX_TOOL_ROUNDS + 2);
  });

  test("repairs an unreadable answer once", async () => {
    const { model, server } = await setUp(protocol, inTurn({ json: { findings: "none" } }, GOOD));
    expect(await model.ask(request())).toMatchObject({ outcome: "retry", value: ANSWER });
    expect(server.calls[1]!.prompt).toMatch(/could not be read.*expected array/);
  });

  test.each([
    ["cut off, though it parses", { json: { findings: [] }, cutOff: true }, "too_long", 1],
    ["refused", { refusal: "I cannot help." }, "refused", 1],
    ["empty", { text: "" }, "unreadable", 2],
    ["prose", { text: "Looks good to me!" }, "unreadable", 2],
    ["half an object", { text: '{"findings": [' }, "unreadable", 2],
    ["503", { status: 503, headers: AT_ONCE }, "unavailable", MAX_ATTEMPTS],
    [
      "a long wait",
      { status: 429, headers: { "retry-after": `${MAX_RETRY_AFTER_MS / 1000 + 1}` } },
      "unavailable",
      1,
    ],
    ["an unknown model", { status: 404, message: "No such model." }, "unavailable", 1],
    ["an overlong prompt", { status: 400, message: "prompt is too long" }, "too_long", 1],
  ])("an answer that is %s is a failure", async (_, script, kind, calls) => {
    const { model, server } = await setUp(protocol, () => script);
    expect(await model.ask(request())).toMatchObject({ outcome: "failed", kind });
    expect(server.calls).toHaveLength(calls);
  });

  test.each([true, "end", "error"] as const)(
    "retries a stream that stops half way (%s), and counts both",
    async (drop) => {
      const { model, server } = await setUp(protocol, inTurn({ json: { findings: [] }, drop }, GOOD));
      const answer = await model.ask(request());
      expect(answer).toMatchObject({ outcome: "retry", value: ANSWER });
      if (drop !== true) expect(answer.usage.inputTokens).toBeGreaterThan(server.calls[1]!.usage!.input);
    },
  );

  test("a wrong key fails at once, names the variable and is not repeated", async () => {
    const { model, server } = await setUp(protocol, () => GOOD, { [keyVariable]: "mistaken-value" });
    const answer = await model.ask(request());
    expect(answer).toMatchObject({ kind: "credentials", error: expect.stringContaining(keyVariable) });
    expect(JSON.stringify(answer)).not.toContain("mistaken-value");
    expect(server.rejected).toEqual(["wrong key"]);
  });

  test.each([
    { status: 429, code: "insufficient_quota" },
    { status: 429, code: "enforced_spend_limit_reached" },
    { status: 400, message: "Your credit balance is too low." },
    { status: 402 },
  ])("an empty account fails at once: %o", async (script) => {
    const { model, server } = await setUp(protocol, () => script);
    expect(await model.ask(request())).toMatchObject({
      kind: "credentials",
      error: expect.stringContaining(keyVariable),
    });
    expect(server.calls).toHaveLength(1);
  });

  test("a key that the server echoes stays out of the error", async () => {
    const { model } = await setUp(protocol, () => ({
      status: 400,
      message: `Bad header ${MODEL_KEY} or abcd****wxyz`,
    }));
    expect(await model.ask(request())).toMatchObject({
      error: expect.stringContaining("Bad header [key] or [key]"),
    });
  });

  test("cancelling rejects and hangs up", async () => {
    const { model, server } = await setUp(protocol, () => ({ hang: "mid-stream" }));
    const controller = new AbortController();
    const asked = model.ask(request({ signal: controller.signal }));
    await vi.waitUntil(() => server.calls.length, 10_000);
    controller.abort(new Error("superseded"));
    await expect(asked).rejects.toThrow("superseded");
    await vi.waitUntil(() => server.calls[0]!.aborted, 10_000);
  });

  test("takes nothing from the process's environment", async ({ onTestFinished }) => {
    onTestFinished(() => void vi.unstubAllEnvs());
    for (const name of ["OPENAI_CUSTOM_HEADERS", "ANTHROPIC_CUSTOM_HEADERS"])
      vi.stubEnv(name, "x-extra: ambient");
    for (const name of ["OPENAI_ORG_ID", "OPENAI_PROJECT_ID", "OPENAI_ADMIN_KEY", "ANTHROPIC_AUTH_TOKEN"]) {
      vi.stubEnv(name, "ambient");
    }
    const { model, server } = await setUp(protocol, () => GOOD);
    expect((await model.ask(request())).outcome).toBe("ok");
    expect(JSON.stringify(server.calls[0]!.headers)).not.toContain("ambient");
  });
});
