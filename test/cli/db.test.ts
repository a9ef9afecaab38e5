import { existsSync, statSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { addConvention, listConventions, removeConvention } from "../../src/store/conventions.ts";
import { sqlitePath } from "../../src/store/store.ts";
import { tribunal } from "../support/cli.ts";
import { databaseEnvironment, ON_POSTGRES, sqliteEnvironment } from "../support/database.ts";
import { aJob, testQueue } from "../support/queue.ts";

const refusal = (message: RegExp) => ({ code: 2, stderr: expect.stringMatching(message) });

test("backup copies a live database to a private file, and overwrites nothing", async () => {
  const env = sqliteEnvironment();
  const live = await testQueue(env);
  await live.queue.enqueue([aJob("a")]);
  const writing = await live.db.startTransaction().execute();
  await writing.deleteFrom("jobs").execute();
  const restored = sqliteEnvironment();
  const file = sqlitePath(restored.DATA_DIR);
  expect(await tribunal(["db", "backup", file], { env })).toMatchObject({ code: 0 });
  await writing.commit().execute();
  expect(statSync(file).mode & 0o777).toBe(0o600);
  expect(await tribunal(["db", "backup", file], { env })).toMatchObject(refusal(/already exists/));
  expect(await (await testQueue(restored)).jobs()).toMatchObject([{ key: "a" }]);
});

test("with nothing to read or nowhere to write, the remedy is named and nothing is created", async () => {
  const env = sqliteEnvironment();
  const backup = ["db", "backup", `${env.DATA_DIR}/copy.db`];
  expect(await tribunal(backup, { env })).toMatchObject(refusal(/Set DATA_DIR/));
  expect(await tribunal(backup, { env: { DATABASE_URL: "postgres://unused" } })).toMatchObject(
    refusal(/pg_dump/),
  );
  expect(await tribunal(["db", "copy"], { env })).toMatchObject(refusal(/Set DATABASE_URL/));
  expect(existsSync(env.DATA_DIR)).toBe(false);
});

describe.runIf(ON_POSTGRES)("copy", () => {
  async function installations() {
    const source = await testQueue(sqliteEnvironment());
    const env = { ...(await databaseEnvironment()), ...source.environment };
    return { source, target: await testQueue(env), copy: () => tribunal(["db", "copy"], { env }) };
  }

  test("moves every table with its ids, and the unfinished jobs then run", async () => {
    const { source, target, copy } = await installations();
    const convention = {
      repository: "acme/shop",
      path: null,
      text: "Cents.",
      createdBy: "maintainer",
      url: "",
    };
    const kept = await addConvention(source.db, convention);
    const { id: removedId } = await addConvention(source.db, convention);
    await removeConvention(source.db, { repository: "acme/shop", actor: "maintainer" }, removedId);
    await source.queue.enqueue(Array.from({ length: 450 }, (_, n) => aJob(`${n}`)));
    await source.queue.leases.end((await source.queue.leases.take("work", 1000))!, { state: "done" });
    await source.queue.leases.take("work", 3_600_000);

    expect(await copy()).toMatchObject({ code: 0, stdout: expect.stringContaining("jobs: 450 rows") });
    expect(await target.jobs()).toEqual(await source.jobs());
    expect(await listConventions(target.db, "acme/shop")).toEqual([kept]);
    expect((await addConvention(target.db, convention)).id).toBe(removedId + 1);
    expect(await target.queue.leases.take("work", 1000)).toMatchObject({ key: "1" });
    expect(await copy()).toMatchObject(refusal(/already has rows/));
  });

  test("refuses while the service runs", async () => {
    const { source, copy } = await installations();
    await source.queue.leases.join();
    expect(await copy()).toMatchObject(refusal(/Stop it first/));
  });
});
