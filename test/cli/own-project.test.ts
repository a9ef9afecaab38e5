// Commands run inside people's own projects, whose .env was written for another application.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import pg from "pg";
import { expect, onTestFinished, test } from "vitest";
import { openStore } from "../../src/store/store.ts";
import { tribunal } from "../support/cli.ts";
import { databaseEnvironment, ON_POSTGRES, testStore } from "../support/database.ts";
import { createRepository, temporaryFolder } from "../support/git.ts";
import { startModelServer } from "../support/model-server.ts";
import { scripted } from "../support/script.ts";

function projectWith(dotenv: string) {
  const repository = createRepository();
  repository.commit({ ".gitignore": ".env\n" });
  writeFileSync(`${repository.dir}/.env`, dotenv);
  const run = (args: string[], env = {}) => tribunal(args, { cwd: repository.dir, env });
  return { dir: repository.dir, run };
}

test.runIf(ON_POSTGRES).each([[[]], [["customers", "migrations"]]])(
  "commands that only read leave a database with the tables %j as it is",
  async (tables) => {
    const environment = await databaseEnvironment();
    const client = new pg.Client(environment.DATABASE_URL);
    await client.connect();
    onTestFinished(() => client.end());
    for (const table of tables) await client.query(`create table ${table} (version integer)`);
    const { run } = projectWith(`DATABASE_URL=${environment.DATABASE_URL}`);
    const cause = tables.length > 0 ? "another application's" : "is empty";
    for (const args of ["rules mine", "decisions acme/shop", "rules stats acme/shop"])
      expect(await run(args.split(" "))).toMatchObject({ code: 0, stderr: expect.stringContaining(cause) });
    expect((await run(["doctor"])).stdout).toMatch(tables.length > 0 ? /fail +Database/ : /ok +Database/);
    if (tables.length > 0) await expect(openStore(environment)).rejects.toThrow(/left untouched/);

    const { rows } = await client.query(
      "select tablename from pg_tables where schemaname = 'public' order by 1",
    );
    expect(rows.map(({ tablename }) => tablename)).toEqual(tables);
  },
);

test.each(["mysql://127.0.0.1:1/app", "postgres://127.0.0.1:1/app"])(
  "mining carries on past %s",
  async (url) => {
    const { code, stderr } = await projectWith(`DATABASE_URL=${url}`).run(["rules", "mine"]);
    expect([code, stderr]).toEqual([0, expect.stringMatching(/not read.*DATABASE_URL/)]);
  },
);

test("a review names the keys that it took from .env, and says when the change's own rules apply", async () => {
  const model = await startModelServer({ answer: scripted({}) });
  onTestFinished(model.close);
  const { dir, run } = projectWith("GROQ_API_KEY=of-the-app\nSTRIPE_API_KEY=other\n");
  mkdirSync(`${dir}/.tribunal`);
  writeFileSync(`${dir}/.tribunal/config.yml`, "maxComments: 3\n");
  const { stderr } = await run(["review"], model.env());
  expect(stderr).toContain("Read GROQ_API_KEY from .env.");
  expect(stderr).toContain("once it is merged");
});

test("a branch in place of a URL is pointed to --base, and a mistyped path is named", async () => {
  const { run } = projectWith("");
  expect(await run(["review", "main"])).toMatchObject({ code: 2, stderr: expect.stringContaining("--base") });
  expect((await run(["config", "show", "servics"])).stderr).toContain("servics does not exist");
});

test("an export from the wrong folder or of the wrong repository costs no backup", async () => {
  const file = `${temporaryFolder()}/decisions.json`;
  const { run } = projectWith("");
  const args = ["decisions", "acme/shopp", "--export", file];
  expect([(await run(args)).code, existsSync(file)]).toEqual([2, false]);

  const environment = await databaseEnvironment();
  await testStore(environment);
  writeFileSync(file, "earlier");
  expect([(await run(args, environment)).code, readFileSync(file, "utf8")]).toEqual([2, "earlier"]);
});
