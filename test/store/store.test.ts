import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { sql } from "kysely";
import { expect, test } from "vitest";
import { openStore, sqlitePath } from "../../src/store/store.ts";
import { databaseEnvironment, sqliteEnvironment, testStore } from "../support/database.ts";
import { aJob, testQueue } from "../support/queue.ts";

test("SQLite is durable, in WAL mode and private, also when opened again", async () => {
  const environment = sqliteEnvironment();
  await (await openStore(environment)).close();
  const { db, queue } = await testQueue(environment);
  await queue.enqueue([aJob("a")]);
  const { rows } = await sql`select * from pragma_journal_mode, pragma_synchronous`.execute(db);
  expect(rows).toEqual([{ journalMode: "wal", synchronous: 2 }]);
  const path = sqlitePath(environment.DATA_DIR);
  const modes = [environment.DATA_DIR, path, `${path}-wal`].map((file) => statSync(file).mode & 0o777);
  expect(modes).toEqual([0o700, 0o600, 0o600]);
});

test("stores that open together migrate once", async () => {
  const environment = await databaseEnvironment();
  const [{ db }] = await Promise.all([1, 2, 3, 4].map(() => testStore(environment)));
  const { rows } = await sql`select version from tribunal_migrations where version = 1`.execute(db);
  expect(rows).toEqual([{ version: 1 }]);
});

test("a database from a newer version is refused untouched", async () => {
  const environment = await databaseEnvironment();
  const store = await openStore(environment);
  await sql`insert into tribunal_migrations values (9999, 'later')`.execute(store.db);
  await store.close();
  const bytes = () =>
    environment.DATABASE_URL ? null : readFileSync(sqlitePath(environment.DATA_DIR), "hex");
  const before = bytes();
  await expect(openStore(environment)).rejects.toThrow(/newer Tribunal \(schema 9999/);
  expect(bytes()).toBe(before);
});

test("both engines give back the same values", async () => {
  const { db, queue, jobs } = await testQueue();
  const tenant = { installationId: 2 ** 40, repository: "acme/\0" };
  await queue.enqueue([aJob("a\0", { tenant, lane: "\0", payload: { text: "\0\ud800😀" } })]);
  expect(await jobs()).toMatchObject([{ id: 1, key: "a\ufffd", payload: { text: "\0\ud800😀" } }]);
  const query = sql`select sum(installation_id) as total, count(*) as count from jobs where key = ${"a\0"}`;
  expect((await query.execute(db)).rows).toEqual([{ total: 2 ** 40, count: 1 }]);
});

test("a write waits for another process's lock without blocking the event loop", async () => {
  const { queue, environment, jobs } = await testQueue(sqliteEnvironment());
  const lock = await (await testStore(environment)).db.startTransaction().execute();
  setTimeout(() => lock.rollback().execute(), 30);
  await queue.enqueue([aJob("a")]);
  expect(await jobs()).toHaveLength(1);
});

test("a database that cannot be opened names its variable, and never the password", async () => {
  const environment = sqliteEnvironment();
  mkdirSync(environment.DATA_DIR);
  writeFileSync(sqlitePath(environment.DATA_DIR), "not a database ".repeat(100));
  await expect(openStore(environment)).rejects.toThrow(/not a database.*DATA_DIR/);
  await expect(openStore({ DATABASE_URL: "mysql://db" })).rejects.toThrow(/DATABASE_URL must start with/);
  const DATABASE_URL = `postgres://user:hunter-two@/name?host=${environment.DATA_DIR}`;
  const error = await openStore({ DATABASE_URL }).catch(String);
  expect(error).toMatch(/Check DATABASE_URL/);
  expect(error).not.toContain("hunter-two");
});
