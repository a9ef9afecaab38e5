import * as fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { createBudget } from "../../src/models/budget.ts";
import { sumUsage } from "../../src/models/model.ts";
import { openTranscript } from "../../src/models/transcript.ts";
import { createWarmUp, MAX_WARM_UP_WAIT_MS } from "../../src/models/warm-up.ts";
import { GOOD, inTurn, reading, readTool, request, setUp } from "./set-up.ts";

const LONG = "A line of the pull request.\n".repeat(400);
const PERSONAS = ["logic", "security", "dx", "testing"];

function sharing(persona: string, ...shared: string[]) {
  const parts = [...shared.map((text) => ({ text, endsSharedPrefix: true })), { text: persona }];
  return request({ parts });
}

describe.each(["messages", "responses"] as const)("the prefix cache over %s", (protocol) => {
  test("is written once and read by the calls that start beside the first", async () => {
    const { model, server } = await setUp(protocol, () => ({ ...GOOD, latencyMs: 100 }));
    const answers = await Promise.all(PERSONAS.map((persona) => model.ask(sharing(persona, LONG))));
    const written = server.calls[0]!.usage!.cacheWrite;
    expect(written).toBeGreaterThan(LONG.length / 4);
    expect(answers.map((answer) => answer.usage.cachedTokens)).toEqual([0, written, written, written]);
    expect(answers[1]!.usage.costUsd).toBeLessThan(answers[0]!.usage.costUsd! / 5);
  });

  test("holds the others back only until the first event", async () => {
    const { model } = await setUp(protocol, inTurn({ hang: "mid-stream" }, GOOD));
    const controller = new AbortController();
    const first = model.ask({ ...sharing("logic", LONG), signal: controller.signal });
    const beforeTheBound = AbortSignal.timeout(MAX_WARM_UP_WAIT_MS - 1000);
    const second = await model.ask({ ...sharing("dx", LONG), signal: beforeTheBound });
    expect(second.usage.cachedTokens).toBeGreaterThan(0);
    controller.abort(new Error("done"));
    await expect(first).rejects.toThrow("done");
  });

  test("writes a longer prefix that only some share once, too", async () => {
    const { model, server } = await setUp(protocol, () => GOOD);
    await Promise.all(
      [sharing("a", LONG), sharing("b", LONG, LONG), sharing("c", LONG, LONG)].map(model.ask),
    );
    expect(server.calls.map((call) => call.usage!.cacheWrite > 0)).toEqual([true, true, false]);
  });
});

test("a tool loop over Messages pays once for each round's results", async () => {
  const { model, server } = await setUp("messages", inTurn(reading("a.ts"), reading("b.ts"), GOOD));
  await model.ask({ ...sharing("logic", "a", "b", LONG), tools: [readTool(() => LONG)] });
  expect(server.calls[2]!.usage!.cacheRead).toBe(server.calls[1]!.usage!.input);
});

test("a compatible server is never held back, nor sent markers", async () => {
  const { promise: gate, resolve } = Promise.withResolvers();
  const { model, server } = await setUp("chat", () => gate.then(() => GOOD));
  const answers = Promise.all(PERSONAS.map((persona) => model.ask(sharing(persona, LONG))));
  await vi.waitUntil(() => server.calls.length === PERSONAS.length, MAX_WARM_UP_WAIT_MS - 1000);
  resolve(null);
  await answers;
  expect(JSON.stringify(server.calls[0]!.body)).not.toContain("cache");
});

describe("waiting for a prefix", () => {
  async function isReady(ticket, afterMs = 0) {
    const ready = vi.fn();
    ticket.ready.then(ready);
    await vi.advanceTimersByTimeAsync(afterMs);
    return ready.mock.calls.length > 0;
  }

  test("is short, bounded, and only where it pays", async ({ onTestFinished }) => {
    vi.useFakeTimers();
    onTestFinished(() => void vi.useRealTimers());
    const warmUp = createWarmUp(1024);
    const enter = (text = LONG) => warmUp(openTranscript(sharing("logic", text)));

    enter("short");
    expect(await isReady(enter("short"))).toBe(true);

    const failing = enter();
    const waiting = enter();
    expect(await isReady(waiting)).toBe(false);
    expect(await isReady(enter(`Another. ${LONG}`))).toBe(true);
    failing.release();
    expect(await isReady(waiting)).toBe(true);

    const slow = enter();
    const patient = enter();
    expect(await isReady(patient, MAX_WARM_UP_WAIT_MS - 1)).toBe(false);
    expect(await isReady(patient, 1)).toBe(true);

    slow.warmed();
    slow.release();
    enter();
    expect(await isReady(enter())).toBe(true);

    await vi.advanceTimersByTimeAsync(5 * 60_000);
    enter();
    expect(await isReady(enter())).toBe(false);
  });
});

describe("cost", () => {
  const usage = { input: 100_000, cacheRead: 50_000, cacheWrite: 40_000, output: 1000 };
  const costWith = async (protocol, settings) => {
    const { model } = await setUp(protocol, () => ({ ...GOOD, usage }), settings);
    return (await model.ask(request())).usage.costUsd;
  };

  test("counts cache reads and writes at the listed prices", async () => {
    const cost = await costWith("messages", { TRIBUNAL_MODEL: "claude-haiku-4-5" });
    expect(cost).toBe(0.07);
  });

  test("adds up to the exact amount, in any order and grouping", async () => {
    const costing = (millionths: number) => ({ ...sumUsage([]), costUsd: millionths / 1e6 });
    await fc.assert(
      fc.property(fc.array(fc.array(fc.nat(50e6))), (groups) => {
        const exact = costing(groups.flat().reduce((sum, amount) => sum + amount, 0));
        expect(sumUsage(groups.map((group) => sumUsage(group.map(costing))))).toEqual(exact);
        expect(sumUsage(groups.flat().reverse().map(costing))).toEqual(exact);
      }),
    );
  });

  test("is null for an unknown model, until the operator gives a price", async () => {
    expect(await costWith("chat", {})).toBeNull();
    expect(await costWith("chat", { TRIBUNAL_MODEL_PRICES: "0/0" })).toBe(0);
    const cost = await costWith("chat", { TRIBUNAL_MODEL_PRICES: "openai/scripted = 2 / 10 / 0.2" });
    expect(cost).toBe(0.14);
  });

  test("is estimated, never zero, when the server reports no usage", async () => {
    const { model } = await setUp("responses", () => ({ ...GOOD, usage: null }));
    expect((await model.ask(request())).usage.costUsd).toBeGreaterThan(0);
  });
});

describe("a budget", () => {
  test("counts calls in flight, and then what they really cost", () => {
    const budget = createBudget(1, "the cap");
    expect(budget.reserve(0.6)).toBeNull();
    expect(budget.reserve(0.6)).toContain("the cap ($1.00)");
    budget.settle(0.6, 0.1);
    expect(budget.reserve(0.6)).toBeNull();
    budget.settle(0.6, null);
    expect(budget.reserve(0.6)).toContain("$0.70");
  });

  test("can be spent to the last cent", () => {
    const budget = createBudget(0.3, "the cap");
    expect([budget.reserve(0.1), budget.reserve(0.2)]).toEqual([null, null]);
  });

  test("stops a tool loop, and the failure keeps its cost", async () => {
    const script = { ...reading("a.ts"), usage: { input: 0.4e6, output: 0 } };
    const { model, server } = await setUp("chat", () => script, { TRIBUNAL_MODEL_PRICES: "1/1" });
    const answer = await model.ask(request({ tools: [readTool()], budget: createBudget(0.5, "the cap") }));
    expect(answer).toMatchObject({ kind: "budget", usage: { costUsd: 0.8 } });
    expect(server.calls).toHaveLength(2);
  });

  test("refuses a model whose price is unknown", async () => {
    const { model, server } = await setUp("chat", () => GOOD);
    const answer = await model.ask(request({ budget: createBudget(5, "the cap") }));
    expect(answer).toMatchObject({ kind: "budget", error: expect.stringContaining("TRIBUNAL_MODEL_PRICES") });
    expect(server.calls).toEqual([]);
  });
});
