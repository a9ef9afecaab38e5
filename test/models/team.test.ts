import { describe, expect, test, vi } from "vitest";
import { UsageError } from "../../src/errors.ts";
import { resolveEndpoint } from "../../src/models/endpoint.ts";
import { probeModel } from "../../src/models/probe.ts";
import { allowedModels } from "../../src/models/settings.ts";
import { createModelTeam } from "../../src/models/team.ts";
import { MODEL_KEY } from "../support/model-server.ts";
import { ANSWER, GOOD, inTurn, reading, readTool, request, serve, setUp } from "./set-up.ts";

describe("naming a model", () => {
  test.each([
    ["claude-opus-5-5", "ANTHROPIC_BASE_URL", "", "/v1/messages", "claude-opus-5-5"],
    ["Anthropic/claude-opus-5-5", "ANTHROPIC_API_BASE", "/v1/", "/v1/messages", "claude-opus-5-5"],
    ["gpt-5.5", "OPENAI_BASE_URL", "/v1", "/v1/chat/completions", "gpt-5.5"],
    ["openai/Qwen/Qwen3", "OPENAI_API_BASE", "/v1", "/v1/chat/completions", "Qwen/Qwen3"],
    ["openai/responses/gpt-5.5", "OPENAI_BASE_URL", "/v1", "/v1/responses", "gpt-5.5"],
    [
      "gemini/gemini-3.8-flash",
      "GEMINI_API_BASE",
      "/v1beta/openai/",
      "/v1beta/openai/chat/completions",
      "gemini-3.8-flash",
    ],
    ["ollama/qwen3:8b", "OLLAMA_API_BASE", "", "/v1/chat/completions", "qwen3:8b"],
    ["ollama_chat/qwen3", "OLLAMA_API_BASE", "/v1", "/v1/chat/completions", "qwen3"],
    ["azure/gpt-6.1-sol", "AZURE_API_BASE", "/", "/openai/v1/chat/completions", "gpt-6.1-sol"],
    ["azure/responses/review", "AZURE_API_BASE", "/openai/v1", "/openai/v1/responses", "review"],
    [
      "openrouter/anthropic/claude-sonnet-5.5",
      "OPENROUTER_API_BASE",
      "/v1",
      "/v1/chat/completions",
      "anthropic/claude-sonnet-5.5",
    ],
    [
      "mistral/mistral-large-latest",
      "MISTRAL_API_BASE",
      "/v1",
      "/v1/chat/completions",
      "mistral-large-latest",
    ],
    ["groq/openai/gpt-oss-120b", "GROQ_API_BASE", "/v1", "/v1/chat/completions", "openai/gpt-oss-120b"],
    ["deepseek/deepseek-v4-pro", "DEEPSEEK_API_BASE", "", "/chat/completions", "deepseek-v4-pro"],
  ])("%s gets through a tool round", async (name, urlVariable, suffix, url, model) => {
    const server = await serve(inTurn(reading("a.ts", "b.ts"), GOOD));
    const team = createModelTeam({
      TRIBUNAL_MODEL: name,
      [urlVariable]: server.url + suffix,
      [`${urlVariable.split("_")[0]}_API_KEY`]: MODEL_KEY,
    })!;
    const answer = await team.modelFor("logic").ask(request({ tools: [readTool()] }));
    expect(server.rejected).toEqual([]);
    expect(answer).toMatchObject({ outcome: "ok", model: name, value: ANSWER });
    expect(server.calls[1]).toMatchObject({
      url,
      model,
      toolResults: ["content of a.ts", "content of b.ts"],
    });
  });

  test("a dated Azure version uses the deployment's route", async () => {
    const server = await serve(() => GOOD);
    const azure = { AZURE_API_BASE: server.url, AZURE_API_KEY: MODEL_KEY, AZURE_API_VERSION: "2026-03-01" };
    await createModelTeam({ TRIBUNAL_MODEL: "azure/review", ...azure })!
      .modelFor("logic")
      .ask(request());
    expect(server.calls[0]).toMatchObject({
      url: "/openai/deployments/review/chat/completions?api-version=2026-03-01",
      headers: { "api-key": MODEL_KEY },
    });
  });

  test.each([undefined, "https://api.openai.com/v1", "https://eu.api.openai.com/v1"])(
    "OpenAI itself (%s) gets Responses",
    (OPENAI_BASE_URL) => {
      const environment = { OPENAI_API_KEY: MODEL_KEY, OPENAI_BASE_URL };
      expect(resolveEndpoint("gpt-5.5", "TRIBUNAL_MODEL", environment).protocol).toBe("responses");
    },
  );

  test("a compatible server needs no key, and is sent none", async () => {
    const { model, server } = await setUp("chat", () => GOOD, { OPENAI_API_KEY: undefined });
    expect((await model.ask(request())).outcome).toBe("ok");
    expect(server.calls[0]!.headers).not.toHaveProperty("authorization");
  });

  test.each(["ANTHROPIC", "OPENAI", "GEMINI", "OPENROUTER", "MISTRAL", "DEEPSEEK", "GROQ"])(
    "%s_API_KEY alone chooses a model with a known price",
    async (provider) => {
      const server = await serve(() => GOOD);
      const team = createModelTeam({
        [`${provider}_API_KEY`]: MODEL_KEY,
        [`${provider}_BASE_URL`]: server.url,
      })!;
      expect((await team.modelFor("logic").ask(request())).usage.costUsd).toBeGreaterThan(0);
    },
  );

  test("with nothing set there is no team", () => {
    expect(createModelTeam({})).toBeNull();
  });

  test.each([
    [{ TRIBUNAL_MODEL: "claude-opus-5-5" }, "ANTHROPIC_API_KEY"],
    [{ TRIBUNAL_MODEL: "gpt-5.5" }, "OPENAI_API_KEY"],
    [{ TRIBUNAL_MODEL: "azure/review" }, "AZURE_API_BASE"],
    [{ TRIBUNAL_MODEL: "llama3" }, "PROVIDER/MODEL"],
    [{ TRIBUNAL_MODEL: "opnai/x" }, "Did you mean openai/x?"],
    [{ TRIBUNAL_MODEL: "openai/" }, "PROVIDER/MODEL"],
    [{ TRIBUNAL_MODEL: "constructor/x" }, "PROVIDER/MODEL"],
    [{ TRIBUNAL_MODEL: "llama3", OPENAI_BASE_URL: "http://127.0.0.1/v1" }, "write openai/llama3"],
    [{ TRIBUNAL_MODEL: undefined, TRIBUNAL_LEAD_MODEL: "ollama/qwen3" }, "Set TRIBUNAL_MODEL"],
    [{ TRIBUNAL_FALLBACK_MODEL: "groq/any" }, "GROQ_API_KEY"],
    [{ TRIBUNAL_ALLOWED_MODELS: "mistral/any" }, "MISTRAL_API_KEY"],
    [{ OLLAMA_API_BASE: "localhost:11434" }, "OLLAMA_API_BASE must be a URL"],
    [{ OLLAMA_API_BASE: "http://user:word@127.0.0.1" }, "must not hold a user name"],
    [{ OLLAMA_API_KEY: "two words" }, "OLLAMA_API_KEY holds a space"],
    [{ TRIBUNAL_ROLE_MODELS: "ollama/qwen3" }, "TRIBUNAL_ROLE_MODELS must"],
    [{ TRIBUNAL_ROLE_MODELS: "dx=ollama/a,dx=ollama/b" }, "each role once"],
    [{ TRIBUNAL_MODEL_PRICES: "3" }, "TRIBUNAL_MODEL_PRICES must"],
    [{ TRIBUNAL_MODEL_PRICES: "3/-15" }, "TRIBUNAL_MODEL_PRICES must"],
    [{ TRIBUNAL_CONTEXT_TOKENS: "2047" }, "TRIBUNAL_CONTEXT_TOKENS must"],
    [{ TRIBUNAL_MODEL_CONCURRENCY: "0" }, "TRIBUNAL_MODEL_CONCURRENCY must"],
  ])("%o is refused at start-up", (settings, message) => {
    const create = () => createModelTeam({ TRIBUNAL_MODEL: "ollama/qwen3", ...settings });
    expect(create).toThrow(UsageError);
    expect(create).toThrow(message);
  });
});

test("roles have their own models, and a repository chooses only among the allowed ones", () => {
  const environment = {
    TRIBUNAL_MODEL: "ollama/main",
    TRIBUNAL_LEAD_MODEL: "ollama/lead",
    TRIBUNAL_ROLE_MODELS: " Security = ollama/strong , verifier=ollama/quick,",
    TRIBUNAL_ALLOWED_MODELS: "ollama/a, ollama/b",
  };
  const team = createModelTeam(environment)!;
  expect(["logic", "lead", "security", "verifier"].map((role) => team.modelFor(role).name)).toEqual([
    "ollama/main",
    "ollama/lead",
    "ollama/strong",
    "ollama/quick",
  ]);
  expect(team.modelFor("security", "ollama/b").name).toBe("ollama/b");
  expect(team.modelFor("security", "ollama/costly").name).toBe("ollama/strong");
  expect(allowedModels(environment)).toEqual(["ollama/a", "ollama/b"]);
});

describe("the fallback", () => {
  async function withFallback(primaryAnswer, fallbackAnswer = GOOD) {
    const server = await serve((call) => (call.protocol === "messages" ? primaryAnswer : fallbackAnswer));
    const environment = {
      ...server.env("responses"),
      ...server.env("messages"),
      TRIBUNAL_FALLBACK_MODEL: "gpt-5.5",
    };
    return { server, model: createModelTeam(environment)!.modelFor("security") };
  }

  test("answers when the first model fails, and both are paid for", async () => {
    const { server, model } = await withFallback({ refusal: "No." });
    const answer = await model.ask(request());
    expect(answer).toMatchObject({ outcome: "fallback", model: "gpt-5.5", value: ANSWER });
    expect(answer.usage.inputTokens).toBe(server.calls[0]!.usage!.input + server.calls[1]!.usage!.input);
  });

  test("reports both failures", async () => {
    const { model } = await withFallback({ refusal: "No." }, { status: 404 });
    expect(await model.ask(request())).toMatchObject({
      error: expect.stringMatching(/declined.*gpt-5.5 rejected/),
    });
  });

  test("does not hide a wrong key", async () => {
    const { server, model } = await withFallback({ status: 401 });
    expect(await model.ask(request())).toMatchObject({ kind: "credentials" });
    expect(server.calls).toHaveLength(1);
  });

  test("is never a provider that the operator did not name", async () => {
    const server = await serve(() => ({ refusal: "No." }));
    await createModelTeam({ ...server.env("chat"), ...server.env("messages") })!
      .modelFor("logic")
      .ask(request());
    expect(server.calls.map((call) => call.protocol)).toEqual(["messages"]);
  });

  test("does not let a broken model pass a probe", async () => {
    const { model } = await withFallback({ status: 404 }, { json: { ok: true } });
    expect(await probeModel(model)).toContain("only the fallback");
  });
});

test("a probe is one call, and says what is wrong", async () => {
  const { model, server } = await setUp("messages", inTurn({ json: { ok: true } }, { status: 401 }));
  expect(await probeModel(model)).toBeNull();
  expect(server.calls).toHaveLength(1);
  expect(await probeModel(model)).toContain("ANTHROPIC_API_KEY");
});

test.each([
  [undefined, 28],
  ["3", 3],
])("with a concurrency limit of %s, %i of 28 calls are in flight together", async (limit, together) => {
  const { promise: gate, resolve } = Promise.withResolvers();
  const { model, server } = await setUp("chat", () => gate.then(() => GOOD), {
    TRIBUNAL_MODEL_CONCURRENCY: limit,
  });
  const answers = Promise.all(Array.from({ length: 28 }, () => model.ask(request())));
  await vi.waitUntil(() => server.calls.length >= together, 20_000);
  resolve(null);
  await answers;
  expect(server.maxInFlight).toBe(together);
});

test("a cancelled call does not wait for its place in the queue", async () => {
  const { model, server } = await setUp("chat", () => ({ hang: true }), { TRIBUNAL_MODEL_CONCURRENCY: "1" });
  const [first, second] = [new AbortController(), new AbortController()];
  const running = model.ask(request({ signal: first.signal }));
  const queued = model.ask(request({ signal: second.signal }));
  await vi.waitUntil(() => server.calls.length, 20_000);
  second.abort(new Error("second"));
  await expect(queued).rejects.toThrow("second");
  first.abort(new Error("first"));
  await expect(running).rejects.toThrow("first");
});
