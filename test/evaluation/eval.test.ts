import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { createTwoFilesPatch } from "diff";
import { expect, onTestFinished, test } from "vitest";
import { MAX_CASE_JSON_BYTES, readCases } from "../../src/evaluation/cases.ts";
import { judge } from "../../src/evaluation/judge.ts";
import { countMatches, scoreOf } from "../../src/evaluation/score.ts";
import { createModelTeam } from "../../src/models/team.ts";
import { BIN, tribunal } from "../support/cli.ts";
import { aFinding } from "../support/findings.ts";
import { temporaryFolder } from "../support/git.ts";
import { type ModelCall, startModelServer } from "../support/model-server.ts";
import { claim, ORDERS, type Script, scripted } from "../support/script.ts";

const BEFORE = ORDERS.replace(" / items.length", "");
const DIFF = createTwoFilesPatch("a/src/orders.js", "b/src/orders.js", BEFORE, ORDERS);
const GOLDEN = JSON.stringify([{ comment: "An empty order gives NaN." }, { comment: "Cents are lost." }]);
const CASE = { "pr.diff": DIFF, "golden.json": GOLDEN, "pr.json": '{"title": "Average"}' };
const NIT = claim({
  line: 1,
  quote: "export function average",
  title: "Vague name",
  message: "Say of what.",
  severity: "low",
});

type Contents = Record<string, string | Buffer>;

function write(dir: string, files: Contents) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, path)), { recursive: true });
    writeFileSync(join(dir, path), content);
  }
  return dir;
}

async function setUp(cases: Record<string, Contents> = { one: CASE }) {
  const dir = temporaryFolder();
  for (const [name, files] of Object.entries(cases)) write(join(dir, name), files);
  const script: Script = {
    logic: [claim()],
    dx: [NIT],
    judge: () => ({ json: { matches: [{ golden: "G1", finding: "F1", reason: "NaN" }] } }),
  };
  const server = await startModelServer({ answer: (call) => scripted(script)(call) });
  onTestFinished(server.close);
  const env = { ...server.env(), TRIBUNAL_MODEL_PRICES: "3/15", DATA_DIR: temporaryFolder() };
  const run = async (...flags: string[]) => {
    server.calls.length = 0;
    const { code, stdout, stderr } = await tribunal(["eval", dir, "--json", ...flags], { env });
    return { code, stderr, steps: server.calls.map(({ step }) => step), ...(stdout && JSON.parse(stdout)) };
  };
  return { dir, script, server, env, run };
}

test("scores by case and by persona, with cost, and a finished run is not reused", async () => {
  const { dir, env, run, server } = await setUp({ one: CASE, sound: { ...CASE, "golden.json": "[]" } });
  const report = await run("--judge-model", "openai/judge", "--lead-model", "openai/lead");

  expect(report.code).toBe(0);
  expect(report.cases.map(({ score }) => score.f1)).toEqual([0.5, 0]);
  expect(report.total).toMatchObject({ precision: 0.25, recall: 0.5, f1: 1 / 3 });
  const personas = Object.fromEntries(report.personas.map((persona) => [persona.name, persona]));
  expect(personas.logic.score).toMatchObject({ precision: 0.5, recall: 0.5 });
  expect(personas.security.score).toMatchObject({ precision: null, recall: 0 });
  expect(personas.logic.usage.costUsd).toBeGreaterThan(0);
  expect(report.judgeUsage.costUsd).toBeNull();
  const modelsOf = (step: string) =>
    server.calls.filter((call) => call.step === step).map(({ model }) => model);
  expect([modelsOf("judge"), modelsOf("lead")]).toEqual([["judge"], ["lead", "lead"]]);

  const { stdout } = await tribunal(["eval", dir, "-p", "enterprise"], { env });
  expect(stdout).toMatch(/Total +1\/4 +1\/2 +25\.0% +50\.0% +33\.3% +\$0\.\d+/);
  expect(stdout).toContain("gxp-compliance");
  expect(readdirSync(join(env.DATA_DIR, "eval"))).toEqual([]);
});

test.each([
  ["security", { refusal: "No." }],
  ["lead", { refusal: "No." }],
  ["judge", { json: { matches: [{ golden: "G7", finding: "F1" }] } }],
])(
  "a failed %s leaves the case unscored, and the next run asks only for what is missing",
  async (step, answer) => {
    const { script, run } = await setUp();
    const working = script[step];
    script[step] = () => answer;
    const failed = await run();
    expect(failed).toMatchObject({ code: 3, total: null, personas: [], cases: [{ score: null }] });
    expect(failed.cases[0].problems[0]).toContain(step);

    script[step] = working!;
    const resumed = await run();
    expect(resumed).toMatchObject({ code: 0, total: { f1: 0.5 } });
    expect(resumed.steps).not.toContain("specialist/logic");
  },
);

test("a killed run resumes, only for the same model, and nothing is written among the cases", async () => {
  const { dir, env, script, run } = await setUp();
  const listing = readdirSync(dir, { recursive: true });
  const working = script.judge!;
  const child = spawn(process.execPath, [BIN, "eval", "."], { cwd: dir, env, stdio: "ignore" });
  script.judge = () => {
    child.kill("SIGKILL");
    return { hang: true };
  };
  await once(child, "close");
  script.judge = working;

  expect((await run("-m", "openai/other")).steps).toContain("specialist/logic");
  expect(await run()).toMatchObject({ code: 0, steps: ["judge"], total: { f1: 0.5 } });
  expect(readdirSync(dir, { recursive: true })).toEqual(listing);
});

test("a replay calls no model, and notices another prompt, repository or model", async () => {
  const withRepo = { ...CASE, "repo/src/orders.js": ORDERS, "repo/notes.txt": "a" };
  const { dir, run } = await setUp({ prompt: CASE, repository: withRepo, same: withRepo });
  const recording = temporaryFolder();
  const recorded = await run("--record", recording);
  const replayed = await run("--replay", recording);
  expect(replayed).toMatchObject({ code: 0, steps: [], cases: recorded.cases, usage: recorded.usage });

  write(dir, { "prompt/pr.json": '{"title": "Mean"}', "repository/repo/notes.txt": "b" });
  const changed = await run("--replay", recording);
  expect(changed).toMatchObject({
    code: 3,
    cases: [{ score: null }, { score: null }, { score: { f1: 0.5 } }],
  });
  expect(changed.cases[0].problems[0]).toContain("changed since");
  expect(await run("--replay", recording, "-m", "openai/other")).toMatchObject({ code: 2 });
});

test("a repository from before or after the change gives tools both ends, and another is refused", async () => {
  const { script, run } = await setUp({
    after: { ...CASE, "repo/src/orders.js": ORDERS.replaceAll("\n", "\r\n") },
    before: { ...CASE, "repo/src/orders.js": BEFORE, "pr.diff": Buffer.from(`\ufeff${DIFF}`, "utf16le") },
    other: { ...CASE, "repo/src/orders.js": "something else\n" },
  });
  const seen: boolean[][] = [];
  script.verifier = ({ toolResults }: ModelCall) => {
    const read = (revision: string) => ({ name: "read_file", input: { path: "src/orders.js", revision } });
    if (toolResults.length === 0) return { toolCalls: [read("base"), read("head")] };
    seen.push(toolResults.map((text) => text.includes("items.length")));
    return { json: { holds: true } };
  };
  const { cases } = await run();
  expect(seen).toEqual([
    [false, true],
    [false, true],
  ]);
  expect(cases[2].problems).toEqual([expect.stringContaining("neither before nor after")]);
});

test("a wrong key ends the run and names its variable", async () => {
  const { env, run } = await setUp();
  Object.assign(env, { OPENAI_API_KEY: "wrong" });
  expect(await run()).toMatchObject({ code: 2, stderr: expect.stringContaining("OPENAI_API_KEY") });
});

test("case files read as people save them", async () => {
  const saved = {
    "PR.diff": `\ufeff${DIFF.replaceAll("\n", "\r\n")}`,
    "Golden.JSON": Buffer.from('\ufeff// ours\r\n[{"Comment ": " Prix en € ",},]', "utf16le"),
    "pr.json": Buffer.from('{"title": "Café", "body": "Why"}', "latin1"),
  };
  const [read] = await readCases(write(temporaryFolder(), saved));
  expect(read).toMatchObject({ title: "Café", description: "Why", golden: [{ comment: "Prix en €" }] });
  expect(read!.files).toEqual((await readCases(write(temporaryFolder(), CASE)))[0]!.files);
});

test.each([
  [{ "notes.txt": "" }, "There are no cases"],
  [{ "a/pr.diff": DIFF }, "has no golden.json"],
  [{ ...CASE, "pr.diff": "hello" }, "not a unified diff"],
  [{ ...CASE, "golden.json": "" }, "Write the file as"],
  [{ ...CASE, "golden.json": '[\n{"text": "x"}]' }, "golden.json:2: [0].comment is missing"],
  [{ ...CASE, "golden.json": "[{" }, "not valid JSON"],
  [{ ...CASE, "golden.json": " ".repeat(MAX_CASE_JSON_BYTES + 1) }, "over the limit"],
])("a bad case is refused with its cause (%#)", async (files, message) => {
  await expect(readCases(write(temporaryFolder(), files))).rejects.toThrow(message);
});

test("a small judge sees every pair once, in parts", async () => {
  const pairsIn = (prompt: string) =>
    prompt
      .match(/G\d+/g)!
      .flatMap((golden) => prompt.match(/F\d+/g)!.map((finding) => ({ golden, finding })));
  const server = await startModelServer({ answer: ({ prompt }) => ({ json: { matches: pairsIn(prompt) } }) });
  onTestFinished(server.close);
  const model = createModelTeam({ ...server.env(), TRIBUNAL_CONTEXT_TOKENS: "4096" })!.modelFor("judge");
  const long = "word ".repeat(300);
  const { matches, errors } = await judge(
    Array(6).fill({ comment: long }),
    Array(7).fill(aFinding({ message: long })),
    model,
  );

  expect(errors).toEqual([]);
  expect(server.calls.length).toBeGreaterThan(1);
  expect(new Set(matches.map(({ golden, finding }) => `${golden} ${finding}`)).size).toBe(42);
  expect(matches).toHaveLength(42);
});

test("saying one issue twice earns nothing", () => {
  const matches = [0, 1].map((finding) => ({ golden: 0, finding, reason: "" }));
  expect(scoreOf([countMatches(matches, 2, 1)])).toMatchObject({ precision: 0.5, recall: 1 });
  expect(scoreOf([countMatches([], 0, 0)]).f1).toBeNull();
});
