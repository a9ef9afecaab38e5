import { expect, test } from "vitest";
import { addConvention, listConventions } from "../../src/store/conventions.ts";
import { listDecisions, saveDecision } from "../../src/store/decisions.ts";
import { tribunal } from "../support/cli.ts";
import { databaseEnvironment, testStore } from "../support/database.ts";
import { aFinding } from "../support/findings.ts";
import { createRepository, temporaryFolder } from "../support/git.ts";
import { aDecision } from "../support/results.ts";

async function withLog() {
  const env = await databaseEnvironment();
  const { db } = await testStore(env);
  const save = ({ id: _, ...decision }: ReturnType<typeof aDecision>) =>
    saveDecision(db, { ...decision, repository: "acme/shop" });
  const run = (args: string[], input?: string | Buffer) =>
    tribunal(["decisions", "acme/shop", ...args], { env, input });
  const remember = (text: string, path: string | null = null) =>
    addConvention(db, {
      repository: "acme/shop",
      path,
      text,
      createdBy: "maintainer",
      url: "https://example.com/1",
    });
  const conventions = () => listConventions(db, "acme/shop");
  return {
    db,
    save,
    run,
    remember,
    conventions,
    stored: () => listDecisions(db, { repository: "acme/shop" }),
  };
}

const ON_AUTH = aDecision({
  path: "src/auth.js",
  finding: aFinding({ category: "security", title: "Open \u001b[2Jdoor" }),
  reason: "café ☕",
});

test("decisions are listed as text and filtered", async () => {
  const { save, run } = await withLog();
  await save(aDecision());
  await save(ON_AUTH);
  const { stdout } = await run(["-f", "AUTH", "-c", "Security"]);
  expect([stdout.includes("Open door"), stdout.includes("orders.js")]).toEqual([true, false]);
  expect(JSON.parse((await run(["--json"])).stdout)).toHaveLength(2);
});

test("an export, however it was saved, imports without loss and only once", async () => {
  const [from, to] = [await withLog(), await withLog()];
  await from.save(aDecision({ pullNumber: 90 }));
  await from.run(["--remove", "1"]);
  await from.save({ ...ON_AUTH, expiresAt: "2030-01-01T00:00:00.000Z", codeChanged: true });
  const { stdout } = await from.run(["--export", "-"]);

  await to.run(["--import", "-"], Buffer.from(`\ufeff${stdout.replaceAll("\n", "\r\n")}`, "utf16le"));
  expect((await to.run(["--import", "-"], stdout)).stdout).toContain("1 already there");
  expect(await to.stored()).toEqual(await from.stored());
  expect((await to.save(aDecision())).id).toBeGreaterThan(2);
});

test.each([
  ['{"format": "tribunal-decisions", "version": 2}', /newer Tribunal/],
  ['{"format": "tribunal-decisions", "version": 1, "decisions": [{"id": "x"}]}', /decisions\[0\]\.id/],
  ["[]", /not a file made by/],
  ['{\n"format"', /line 2/],
])("importing %j is refused", async (input, message) => {
  const { code, stderr } = await (await withLog()).run(["--import", "-"], input);
  expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test("an import says when it makes a new database, which the service may never see", async () => {
  const input = '{"format": "tribunal-decisions", "version": 1, "decisions": []}';
  const cwd = temporaryFolder();
  const run = () => tribunal(["decisions", "acme/shop", "--import", "-"], { cwd, input });
  expect(await run()).toMatchObject({ code: 0, stderr: expect.stringContaining("so one is made") });
  expect(await run()).toMatchObject({ code: 0, stderr: "" });
});

test("a database that came with a checkout is refused", async () => {
  const repository = createRepository();
  repository.commit({ "data/tribunal.db": "" });
  const { code, stderr } = await tribunal(["decisions", "acme/shop"], { cwd: repository.dir });
  expect([code, stderr]).toEqual([2, expect.stringContaining("Git tracks")]);
});

test("--clear asks first, and --remove keeps to its repository", async () => {
  const { db, save, run, stored } = await withLog();
  await save(aDecision());
  await save(ON_AUTH);
  const { id: _, ...other } = aDecision({ repository: "acme/blog" });
  expect((await run(["--remove", `${(await saveDecision(db, other)).id}`])).code).toBe(2);
  expect([
    (await run(["--clear"])).code,
    (await run(["--clear"], "n\n")).code,
    (await stored()).length,
  ]).toEqual([2, 2, 2]);
  expect(await run(["--clear", "--yes", "-f", ""])).toMatchObject({ code: 2 });
  await run(["--clear", "-f", "auth"], "y\n");
  expect(await stored()).toHaveLength(1);
  await run(["--clear", "--yes"]);
  expect([await stored(), (await listDecisions(db, { repository: "acme/blog" })).length]).toEqual([[], 1]);
});

test("conventions are listed beside decisions, and removed only by their own id or flag", async () => {
  const { save, remember, run, stored, conventions } = await withLog();
  await save(aDecision());
  await remember("Use \u001b[2Jcents.", "src/billing");
  await remember("Use the logger.");
  expect((await run([])).stdout).toMatch(/^1 {2}.*^c1 {2}convention {2}src\/billing\n {4}Use cents\./ms);
  expect(JSON.parse((await run(["--json"])).stdout)).toEqual(await stored());
  expect(JSON.parse((await run(["--json", "--conventions"])).stdout)).toEqual(await conventions());

  expect((await run(["--remove", "C1"])).stdout).toBe("Removed 1 convention.\n");
  expect((await run(["--remove", "2"])).code).toBe(2);
  expect((await run(["--clear", "--yes"])).stdout).toBe("Removed 1 decision.\n");
  expect(await conventions()).toMatchObject([{ id: 2 }]);
  await run(["--clear", "--yes", "--conventions"]);
  expect(await conventions()).toEqual([]);
});

test("an export carries conventions whole, and an import keeps to their limit", async () => {
  const [from, to] = [await withLog(), await withLog()];
  await from.remember("Use cents, café ☕.", "src/billing");
  await from.remember("Use the logger.");
  const { stdout } = await from.run(["--export", "-"]);
  await to.run(["--import", "-"], stdout);
  expect((await to.run(["--import", "-"], stdout)).stdout).toContain("2 already there");
  expect(await to.conventions()).toEqual(await from.conventions());

  const file = JSON.parse(stdout);
  const withNew = (length: number) =>
    JSON.stringify({
      ...file,
      conventions: Array.from({ length }, (_, n) => ({ ...file.conventions[0], text: `${n}` })),
    });
  expect(await to.run(["--import", "-"], withNew(99))).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("at most 100"),
  });
  await to.run(["--import", "-"], withNew(98));
  expect(await to.conventions()).toHaveLength(100);
});
