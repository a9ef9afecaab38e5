import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { PROVIDERS } from "../../src/models/providers.ts";
import { claim, filesIn, ORDERS, type Script } from "../support/script.ts";
import { reviewsOf } from "../support/tribunal.ts";
import { nit } from "./claims.ts";
import { ACTION, startWorkflow } from "./runner.ts";

const files = { "src/orders.js": ORDERS };

test("no script has an expression in it, and every provider with a key has an input", () => {
  for (const step of ACTION.runs.steps) expect(step.run).not.toContain("${{");
  const keys = Object.values(PROVIDERS)
    .map(({ keyVariable }) => keyVariable)
    .filter((name) => name !== "OLLAMA_API_KEY");
  for (const key of keys) {
    const input = key.toLowerCase().replaceAll("_", "-");
    expect(ACTION.inputs).toHaveProperty(input);
    expect(ACTION.runs.steps.at(-1).env[`INPUT_${key}`]).toContain(`inputs.${input} `);
  }
});

test("the steps post a review, nothing new on a second run, and follow pushes", async () => {
  const script: Script = { logic: [claim(), nit] };
  const { shop, model, github, workspace, run } = await startWorkflow(script);
  writeFileSync(`${workspace}/.env`, "TRIBUNAL_PROFILE=broken\n");
  const pull = await shop.openPull({ files });
  const { OPENAI_API_KEY = "", TRIBUNAL_MODEL = "" } = model.env();
  const first = await run({
    inputs: { model: TRIBUNAL_MODEL, "openai-api-key": OPENAI_API_KEY, "lead-model": "openai/senior" },
    env: { OPENAI_API_KEY: "another-key", TRIBUNAL_MODEL: undefined, DATABASE_URL: "the project's own" },
  });
  expect(first).toMatchObject({ code: 1, verdict: "request_changes" });
  expect(first.summary).toMatch(/^Posted[\s\S]*NaN reaches/);
  expect([pull.reviews.length, pull.reviewComments.length]).toEqual([1, 1]);
  expect(pull.reviews[0]?.body).toMatch(/Vague name[\s\S]*openai\/senior/);

  const posts = structuredClone([pull.reviews, pull.reviewComments, pull.comments]);
  model.calls.length = 0;
  expect(await run({ inputs: { "fail-on-verdict": "false" } })).toMatchObject({
    code: 0,
    verdict: "request_changes",
  });
  expect([pull.reviews, pull.reviewComments, pull.comments].map((list) => list.length)).toEqual([1, 1, 0]);
  expect([model.calls, shop.checkRuns.length, pull.reviewComments]).toEqual([[], 1, posts[1]]);

  for (const path of ["a.js", "b.js"]) {
    await pull.push({ [path]: "run();\n" });
    expect((await run()).verdict).toBe("request_changes");
    const read = model.calls.splice(0).flatMap(({ prompt }) => filesIn(prompt).map((file) => file.path));
    expect(new Set(read)).toEqual(new Set([path]));
  }
  expect(pull.reviews).toMatchObject([
    { body: expect.stringMatching(`^> ..Stale.*${pull.headSha.slice(0, 7)}`) },
  ]);

  script.logic = [];
  await pull.push({ "src/orders.js": ORDERS.replace("sum(items) / items.length", "mean(items) ?? 0") });
  expect(await run()).toMatchObject({ code: 0, verdict: "approve" });
  expect([pull.reviews[0]?.state, pull.reviewComments[0]?.resolved]).toEqual(["DISMISSED", true]);
  expect(github.requests.filter(({ status }) => status === 422)).toEqual([]);
}, 300_000);

test("a writer's reply is a decision until its thread is unresolved, and a stranger commands nothing", async () => {
  const { shop, run } = await startWorkflow({ logic: [claim()] });
  const pull = await shop.openPull({ files });
  await run();
  const thread = pull.reviewComments[0]!;
  await pull.comment("/review", { author: "outsider" });
  expect(await run()).toMatchObject({ code: 0, verdict: "skipped" });

  await pull.reply(thread, "wontfix", { author: "outsider" });
  await pull.reply(thread, "false positive");
  expect(await run()).toMatchObject({ code: 0, verdict: "approve" });
  expect([pull.reviews[0]?.state, thread.resolved, shop.checkRuns[0]?.conclusion]).toEqual([
    "DISMISSED",
    true,
    "success",
  ]);

  await pull.comment("/review full");
  expect((await run()).summary).toMatch(/^Posted[\s\S]*maintainer/);
  expect(reviewsOf(pull).map(({ body }) => body.includes("tribunal-state"))).toEqual([false, true]);

  await pull.unresolveThread(thread);
  for (const path of ["a.js", "b.js"]) {
    await pull.push({ [path]: "run();\n" });
    expect((await run()).verdict).toBe("request_changes");
  }
  expect([thread.resolved, thread.body.includes("Resolved"), pull.reviewComments.length]).toEqual([
    false,
    false,
    3,
  ]);
}, 300_000);

test("a fork's read-only token puts the review in the summary, and no key is incomplete", async () => {
  const { shop, run, workspace, lastEvent } = await startWorkflow({ logic: [claim()] });
  const pull = await shop.openPull({ files, fork: true });
  const keyed = await run({ readOnly: true });
  expect(keyed).toMatchObject({ code: 1, verdict: "request_changes" });
  expect(keyed.summary).toMatch(/^This review was not posted[\s\S]*NaN reaches/);

  const keyless = {
    env: { OPENAI_API_KEY: undefined, OPENAI_BASE_URL: undefined },
    inputs: { model: "claude-sonnet-5-5" },
  };
  const bare = await run({ ...keyless, readOnly: true });
  expect(bare).toMatchObject({
    code: 3,
    verdict: "incomplete",
    summary: expect.stringContaining("no secrets"),
  });
  expect([pull.reviews, pull.comments, shop.checkRuns, keyed.log + bare.log]).toEqual([
    [],
    [],
    [],
    expect.not.stringContaining("Posted"),
  ]);

  const messages = [{ ruleId: "no-divide", severity: 2, message: "No dividing.", line: 2, column: 3 }];
  writeFileSync(
    `${workspace}/lint results.json`,
    JSON.stringify([{ filePath: "/build/src/orders.js", messages }]),
  );
  const event = { ...lastEvent(), event: "pull_request_target" };
  await run({ event, env: keyless.env, inputs: { ...keyless.inputs, sarif: " lint results.json\r\n" } });
  expect(pull.reviewComments).toMatchObject([{ body: expect.stringContaining("No dividing") }]);
}, 300_000);

test("drafts, bots, other events and commands past the limit are skipped, and a broken event fails", async () => {
  const { shop, model, run } = await startWorkflow({});
  const skipped = (reason: RegExp) => ({
    code: 0,
    verdict: "skipped",
    summary: expect.stringMatching(reason),
  });
  await shop.openPull({ files, author: "updater[bot]" });
  expect(await run()).toMatchObject(skipped(/bots/));
  const pull = await shop.openPull({ files, draft: true });
  expect(await run()).toMatchObject(skipped(/draft/i));
  await pull.comment("/review");
  await pull.comment("/review");
  expect(await run({ env: { TRIBUNAL_COMMANDS_PER_HOUR: "1" } })).toMatchObject(skipped(/1 command an hour/));
  expect(await run({ event: { event: "push", payload: {} } })).toMatchObject(skipped(/push event/));
  const broken = await run({
    event: { event: "pull_request", payload: { action: "opened" } },
    inputs: { "fail-on-verdict": "false" },
  });
  expect([broken.code, broken.verdict, model.calls]).toEqual([2, "incomplete", []]);
}, 300_000);

test("outside text is printed only while workflow commands are stopped", async () => {
  const { shop, run } = await startWorkflow(
    { logic: [claim({ message: "NaN.\n::error::from the model" })] },
    { files: { ".tribunal/config.yml": '"##[error]from the config": 1\n' } },
  );
  await shop.openPull({ files });
  const lines = (await run()).log.trim().split("\n");
  const token = /^::stop-commands::([\da-f-]{36})$/.exec(lines[0]!)?.[1];
  expect(lines.join("\n")).toContain("from the config");
  expect(lines.filter((line) => /^\s*::/.test(line))).toEqual([`::stop-commands::${token}`, `::${token}::`]);
  expect(lines.at(-1)).toBe(`::${token}::`);
}, 300_000);

test("a run that is cancelled, or cannot post, leaves no check run in progress", async () => {
  const script: Script = {};
  const { shop, github, run } = await startWorkflow(script);
  await shop.openPull({ files });
  const onStart = (stop: () => void) => {
    script.logic = () => new Promise(stop);
  };
  expect(await run({ onStart })).toMatchObject({ code: 3, verdict: "incomplete" });

  script.logic = [claim()];
  github.fail("POST /reviews", { answer: 404 });
  expect(await run()).toMatchObject({ code: 3, verdict: "incomplete" });
  expect(shop.checkRuns.map(({ conclusion }) => conclusion)).toEqual(["failure", "failure"]);
}, 300_000);
