import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { recordAnswers, replayAnswers } from "../../src/models/recording.ts";
import { rememberAnswers } from "../../src/models/remembering.ts";
import { GOOD, inTurn, reading, readTool, request, setUp } from "./set-up.ts";

const LEAD = { TRIBUNAL_LEAD_MODEL: "openai/lead", TRIBUNAL_CONTEXT_TOKENS: "8192" };

function jsonStore() {
  const rows = new Map<string, string>();
  return {
    get: async (key) => JSON.parse(rows.get(key) ?? "null"),
    put: async (key, answer) => void rows.set(key, JSON.stringify(answer)),
  };
}

function temporaryFolder() {
  const dir = mkdtempSync(join(tmpdir(), "tribunal-recording-"));
  onTestFinished(() => rmSync(dir, { recursive: true }));
  return dir;
}

test("a success is paid for once, and a failure is asked again", async () => {
  const { team, server } = await setUp("messages", inTurn({ refusal: "No." }, reading("a.ts"), GOOD));
  const store = jsonStore();
  const ask = () =>
    rememberAnswers(team, store)
      .modelFor("logic")
      .ask(request({ tools: [readTool()] }));
  expect((await ask()).outcome).toBe("failed");
  const paid = await ask();
  expect(await ask()).toEqual(paid);
  expect(server.calls).toHaveLength(3);
});

test.each([
  ["step", "logic", { step: "verifier" }],
  ["system prompt", "logic", { system: "Other." }],
  ["prompt", "logic", { parts: [{ text: "Other." }] }],
  ["tool", "logic", { tools: [readTool()] }],
  ["schema", "logic", { answer: { ...request().answer, schema: z.object({ findings: z.string() }) } }],
  ["model", "lead", {}],
])("another %s is another request", async (_, role, change) => {
  const { team, server } = await setUp("chat", () => GOOD, LEAD);
  const remembering = rememberAnswers(team, jsonStore());
  await remembering.modelFor("logic").ask(request());
  await remembering.modelFor(role).ask(request(change));
  expect(server.calls).toHaveLength(2);
});

test("a stored answer that can no longer be read is asked again", async () => {
  const { team } = await setUp("chat", () => GOOD);
  const store = { ...jsonStore(), get: async () => ({ from: "another version" }) };
  expect((await rememberAnswers(team, store).modelFor("logic").ask(request())).outcome).toBe("ok");
});

test("a replay repeats the recorded team and answers with no model, and notices a changed prompt", async () => {
  const dir = join(temporaryFolder(), "new");
  const { team, server } = await setUp("chat", () => GOOD, LEAD);
  const recording = recordAnswers(team, dir);
  const recorded = await recording.modelFor("logic").ask(request());
  recording.modelFor("lead");
  await server.close();

  const replay = replayAnswers(dir);
  for (const role of ["logic", "lead"]) {
    const { name, promptTokens } = team.modelFor(role);
    expect(replay.modelFor(role)).toMatchObject({ name, promptTokens });
  }
  expect(await replay.modelFor("logic").ask(request())).toEqual(recorded);
  expect(await replay.modelFor("logic").ask(request({ system: "Reworded." }))).toMatchObject({
    outcome: "failed",
    error: expect.stringMatching(/specialist\/logic.*the prompt changed/),
  });

  for (const path of readdirSync(dir).map((name) => join(dir, name))) {
    writeFileSync(path, `\ufeff${readFileSync(path, "utf8").replaceAll("\n", "\r\n")}`, "utf16le");
  }
  expect(await replayAnswers(dir).modelFor("logic").ask(request())).toEqual(recorded);
});

test("a missing or damaged recording is a clear error", () => {
  const dir = temporaryFolder();
  expect(() => replayAnswers(dir)).toThrow("There is no recording");
  writeFileSync(join(dir, "team.json"), "[");
  expect(() => replayAnswers(dir)).toThrow(/team\.json.*record again/);
});
