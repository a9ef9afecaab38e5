import { existsSync, truncateSync, writeFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { MAX_DIFF_BYTES } from "../../src/diff/parse-diff.ts";
import { tribunal } from "../support/cli.ts";
import { createRepository, temporaryFolder } from "../support/git.ts";
import { startGitHub } from "../support/github/github.ts";
import { startModelServer } from "../support/model-server.ts";
import { claim, ORDERS, type Script, scripted } from "../support/script.ts";

const DIFF = `--- /dev/null\n+++ b/src/orders.js\n@@ -0,0 +1,3 @@\n${ORDERS.replace(/^(?=.)/gm, "+")}`;

async function modelWith(script: Script = { logic: [claim()] }) {
  const model = await startModelServer({ answer: scripted(script) });
  onTestFinished(model.close);
  return model;
}

test("a diff on standard input gives the result on standard output, progress apart, and exit code 1", async () => {
  const model = await modelWith();
  const args = [
    "review",
    "--diff",
    "-",
    "--json",
    "-m",
    "openai/small",
    "--lead-model",
    "openai/large",
    "-p",
    "enterprise",
  ];
  const { code, stdout, stderr } = await tribunal(args, { env: model.env(), input: DIFF });
  const result = JSON.parse(stdout);
  expect(result).toMatchObject({
    schema: 1,
    verdict: "request_changes",
    findings: [{ line: 2, personas: ["logic"] }],
  });
  expect([code, Object.keys(result.specialists).length]).toEqual([1, 8]);
  expect([model.calls[0]?.model, model.calls.at(-1)?.model]).toEqual(["small", "large"]);
  expect(stderr).toMatch(/logic: started[\s\S]*logic: done/);
});

test("the local branch and working tree are reviewed with tools, under the base's config, and ignored files stay unread", async () => {
  const logic = ({ toolResults }: any) =>
    toolResults.length === 0
      ? { toolCalls: [{ name: "read_file", input: { path: "notes.txt" } }] }
      : { json: { findings: [] } };
  const model = await modelWith({ logic });
  const repository = createRepository();
  repository.commit({
    ".gitignore": "notes.txt\n",
    ".tribunal/config.yml": "guidance: Mind the cents.\nstrictnes: chill",
  });
  repository.git("switch", "-qc", "feature");
  repository.write({ "src/orders.js": ORDERS, "notes.txt": "private words" });

  const { code, stdout, stderr } = await tribunal(["review"], { cwd: repository.dir, env: model.env() });
  expect([code, stdout, stderr]).toEqual([
    0,
    expect.stringContaining("A scripted summary."),
    expect.stringContaining("config.yml:2"),
  ]);
  expect(model.calls[0]?.prompt).toContain("Mind the cents.");
  expect(JSON.stringify(model.calls.map(({ body }) => body))).not.toContain("private words");
});

test("a diff gets the repository's files only if it leads to them", async () => {
  const model = await modelWith({});
  const repository = createRepository();
  repository.commit({ "src/orders.js": "other();\n" });
  const toolsOffered = async () => {
    await tribunal(["review", "--diff", "-"], { cwd: repository.dir, env: model.env(), input: DIFF });
    return model.calls.splice(0)[0]!.tools.length > 0;
  };
  expect(await toolsOffered()).toBe(false);
  repository.write({ "src/orders.js": ORDERS });
  expect(await toolsOffered()).toBe(true);
});

test("a pull request is previewed, then posted, and no folder is left behind", async () => {
  const [model, github] = [await modelWith(), await startGitHub()];
  onTestFinished(github.close);
  const pull = await github
    .createRepository("acme/shop")
    .openPull({ files: { "src/orders.js": ORDERS }, draft: true });
  const options = { cwd: temporaryFolder(), env: { ...model.env(), ...github.tokenEnv() } };

  const preview = await tribunal(["review", pull.url, "--format", "markdown"], options);
  expect([preview.code, preview.stdout, pull.reviews]).toEqual([
    1,
    expect.stringContaining("NaN reaches"),
    [],
  ]);
  const posted = await tribunal(["review", pull.url, "--post"], options);
  expect([posted.stderr, pull.reviewComments.length]).toEqual([
    expect.stringContaining(`Posted ${pull.url}`),
    1,
  ]);
  expect(existsSync(`${options.cwd}/data`)).toBe(false);

  const missing = await tribunal(["review", `${pull.url}9`], options);
  expect([missing.code, missing.stderr]).toEqual([2, expect.stringContaining("no such pull request")]);
});

test("a failure is told to the check run without the secret that its message quotes", async () => {
  const [model, github] = [await modelWith(), await startGitHub()];
  onTestFinished(github.close);
  const shop = github.createRepository("acme/shop");
  const pull = await shop.openPull({ files: { "src/orders.js": ORDERS } });
  const env = { ...model.env(), ...github.env() };
  github.fail("POST /reviews", { answer: 404, message: `No route for ${env.OPENAI_API_KEY}` });
  const { code, stderr } = await tribunal(["review", pull.url, "--post"], { env });
  const told = JSON.stringify(shop.checkRuns);
  expect([code, told, stderr]).toEqual([3, ...Array(2).fill(expect.stringContaining("No route for"))]);
  expect(told + stderr).not.toContain(env.OPENAI_API_KEY);
});

test("with no model, a scanner's results are reported, and a clean diff is incomplete", async () => {
  const cwd = temporaryFolder();
  const messages = [{ ruleId: "no-divide", severity: 2, message: "No dividing.", line: 2, column: 3 }];
  writeFileSync(`${cwd}/eslint.json`, JSON.stringify([{ filePath: "/build/src/orders.js", messages }]));
  const scanned = await tribunal(["review", "--diff", "-", "--sarif", "eslint.json", "--format", "sarif"], {
    cwd,
    input: DIFF,
  });
  expect([scanned.code, JSON.parse(scanned.stdout).runs[0].results.length]).toEqual([1, 1]);

  const clean = await tribunal(["review", "--diff", "-"], { input: DIFF });
  expect([clean.code, clean.stdout]).toEqual([3, expect.stringContaining("personas did not run")]);
  expect(clean.stdout).not.toContain("succeeded");
});

test("a diff past the size limit is refused", async () => {
  const file = `${temporaryFolder()}/huge.diff`;
  writeFileSync(file, DIFF);
  truncateSync(file, MAX_DIFF_BYTES + 1);
  const { code, stderr } = await tribunal(["review", "--diff", file]);
  expect([code, stderr]).toEqual([2, expect.stringContaining("limit of 100 MB")]);
});

test("a wrong key fails at once and names the variable", async () => {
  const model = await modelWith();
  const { code, stdout } = await tribunal(["review", "--diff", "-"], {
    env: { ...model.env(), OPENAI_API_KEY: "mistyped-key" },
    input: DIFF,
  });
  expect([code, stdout.includes("OPENAI_API_KEY"), stdout.includes("mistyped-key")]).toEqual([
    3,
    true,
    false,
  ]);
  expect(model.rejected.length).toBeLessThanOrEqual(6);
});

test.each([
  [["--diff", "missing.diff"], /no such file/],
  [["--diff", "broken.yml"], /not a unified diff/],
  [["--diff", "-", "--config", "broken.yml"], /broken.yml:1/],
  [["--diff", "-", "--profile", "strict"], /default or enterprise/],
  [["--diff", "-", "--post"], /needs a pull request/],
  [["--json", "--format", "sarif"], /disagree/],
  [[""], /PR_URL is empty/],
  [["--diff", ""], /--diff is empty/],
  [["--diff", "-", "--config", " "], /--config is empty/],
  [[], /not in a git repository/],
  [["https://github.com/acme/shop/pull/1"], /GITHUB_TOKEN/],
])("review %j is a wrong call", async (args, message) => {
  const cwd = temporaryFolder();
  writeFileSync(`${cwd}/broken.yml`, "strictness: loud\n");
  const { code, stdout, stderr } = await tribunal(["review", ...args], { cwd, input: DIFF });
  expect([code, stdout, stderr]).toEqual([2, "", expect.stringMatching(message)]);
});
