import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { saveDecision } from "../../src/store/decisions.ts";
import { each, fixes, RADIX, repositoryWith } from "../rules/mining/histories.ts";
import { tribunal } from "../support/cli.ts";
import { databaseEnvironment, testStore } from "../support/database.ts";
import { createRepository, temporaryFolder } from "../support/git.ts";
import { type ScriptedAnswer, startModelServer } from "../support/model-server.ts";
import { aDecision } from "../support/results.ts";

const NAMES = ["cart", "user.id", "next()"];
const UNRELATED = [
  ["total = a + b;", "total = a - b;"],
  ["send(order);", "send(order, retries);"],
  ["if (open) close();", "if (!open) close();"],
];

const shop = () =>
  repositoryWith([
    ...fixes("ts", UNRELATED, "Fix the checkout", "checkout"),
    ...fixes("ts", RADIX, "Fix \u001b[31mleading zeros"),
    ...fixes("ts", each(NAMES, "log(@,'x')", 'log(@, "x");'), "Fix the build", "layout"),
    ...fixes("ts", each(NAMES, "track(@);", "track(@, true);"), "Add tracking", "feature"),
    { files: { "src/left.ts": "parseInt(text);\n" }, message: "Add paging" },
  ]);
const savedIn = (dir: string) => readdirSync(join(dir, ".tribunal/rules"));

async function mineWithModel(answer: ScriptedAnswer) {
  const server = await startModelServer({ answer: () => answer });
  onTestFinished(() => server.close());
  const run = await tribunal(["rules", "mine", "--json", shop().dir], { env: server.env() });
  return { ...run, calls: server.calls, candidates: JSON.parse(run.stdout).candidates };
}

it("lists the repeated fix and writes nothing", async () => {
  const { dir } = shop();
  const { code, stdout } = await tribunal(["rules", "mine"], { cwd: dir });
  expect(code).toBe(0);
  expect(stdout).toContain("+ parseInt($A, 10)");
  expect(stdout).toContain("3 commits, 1 author, 1 repository; would fire in 1 place today");
  expect(stdout).not.toContain("\u001b");
  expect(existsSync(join(dir, ".tribunal"))).toBe(false);
});

it("writes that rule and no other, which passes `rules test` and is never overwritten", async () => {
  const { dir, git, write } = shop();
  const written = await tribunal(["rules", "mine", "--write", "--json"], { cwd: join(dir, "src") });
  const [{ file, status, commits }] = JSON.parse(written.stdout).candidates;
  expect([status, savedIn(dir).length]).toEqual(["written", 1]);
  const text = readFileSync(join(dir, file), "utf8");
  expect(text).toContain("mode: observe");
  expect(text).toContain("const value = parseInt(request.query.limit);");
  expect(commits.map(({ sha }: any) => sha)).toEqual(git("rev-list", "--grep=zeros", "HEAD").split("\n"));
  for (const { sha } of commits) expect(text).toContain(sha.slice(0, 12));
  const tested = await tribunal(["rules", "test"], { cwd: dir });
  expect(tested).toMatchObject({ code: 0, stdout: expect.stringContaining("mined-parseint") });

  write({ [file]: "half edited" });
  const again = await tribunal(["rules", "mine", "--write"], { cwd: dir });
  expect(again.stdout).toContain(`Already covered by ${file}`);
  expect([readFileSync(join(dir, file), "utf8"), savedIn(dir).length]).toEqual(["half edited", 1]);
});

it("skips a fix that one of the team's own rules covers", async () => {
  const { dir, write } = shop();
  write({ ".tribunal/rules/radix.yml": "language: ts\nmessage: Pass a radix.\nrule: parseInt($TEXT)\n" });
  const { stdout } = await tribunal(["rules", "mine", "--write"], { cwd: dir });
  expect(stdout).toContain("Already covered by .tribunal/rules/radix.yml");
  expect(savedIn(dir)).toEqual(["radix.yml"]);
});

it("does not write through a link", async () => {
  const [{ dir }, elsewhere] = [shop(), temporaryFolder()];
  symlinkSync(elsewhere, join(dir, ".tribunal"));
  const run = await tribunal(["rules", "mine", "--write"], { cwd: dir });
  expect(run).toMatchObject({ code: 2, stderr: expect.stringContaining(".tribunal is a link") });
  expect(readdirSync(elsewhere)).toEqual([]);
});

it("lets a model word the message", async () => {
  const wording = { title: "parseInt without a radix", message: "Pass 10, or 0x1F reads as 31." };
  const { calls, candidates } = await mineWithModel({ json: wording });
  expect(calls).toMatchObject([{ step: "mine", prompt: expect.stringContaining("parseInt($A, 10)") }]);
  expect(candidates).toMatchObject([wording]);
});

it("reports a model's failure and keeps the rule", async () => {
  const { code, stderr, candidates } = await mineWithModel({ status: 401 });
  expect([code, stderr]).toEqual([0, expect.stringContaining("The model failed")]);
  expect(candidates).toMatchObject([{ message: expect.stringContaining("`parseInt(A, 10)`") }]);
});

it("explains a wrong folder, and finds nothing in an empty repository", async () => {
  const folder = temporaryFolder();
  const runs = await Promise.all(
    [join(folder, "absent"), folder, createRepository().dir].map((dir) => tribunal(["rules", "mine", dir])),
  );
  expect(runs).toMatchObject([
    { code: 2, stderr: expect.stringContaining("There is no folder") },
    { code: 2, stderr: expect.stringContaining("not in a git working tree") },
    { code: 0, stdout: expect.stringContaining("0 candidates") },
  ]);
});

it("writes a finding that the origin's team keeps accepting as a plain-language rule", async () => {
  const env = await databaseEnvironment();
  const { db } = await testStore(env);
  const decide = async (repository: string, type: "accepted" | "wontfix", pullNumbers: number[]) => {
    for (const pullNumber of pullNumbers) {
      const { id: _, ...decision } = aDecision({ repository, type, pullNumber });
      await saveDecision(db, decision);
    }
  };
  await decide("acme/shop", "accepted", [1, 2, 3]);
  await decide("acme/blog", "accepted", [1, 2, 3]);
  await decide("acme/blog", "wontfix", [4, 5, 6]);
  const { dir, git } = repositoryWith([{ files: { "README.md": "Shop\n" }, message: "Begin" }]);
  const mine = () => tribunal(["rules", "mine", "--write"], { cwd: dir, env });
  expect((await mine()).stderr).toContain("no origin remote");

  git("remote", "add", "origin", "https://example.com/acme/blog/");
  expect(await mine()).toMatchObject({ stdout: expect.stringContaining("0 candidates"), stderr: "" });
  git("remote", "set-url", "origin", "git@example.com:Acme/Shop.git");
  expect((await mine()).stdout).toContain("3 pull requests");
  expect((await mine()).stdout).toContain("Already covered");
  const [name, ...others] = savedIn(dir);
  expect([name, others]).toEqual([expect.stringMatching(/^mined-.*\.md$/), []]);
  expect(readFileSync(join(dir, ".tribunal/rules", name!), "utf8")).toMatch(/mode: observe/);
  expect((await tribunal(["rules", "validate"], { cwd: dir })).code).toBe(0);
});
