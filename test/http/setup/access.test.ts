import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { SETUP_MS } from "../../../src/http/setup/access.ts";
import { backUpSqlite } from "../../../src/store/backup.ts";
import { ON_POSTGRES } from "../../support/database.ts";
import { emptyInstallation, setUp, visitor } from "../../support/setup.ts";

test("the link works once, and the page is closed to everyone else", async () => {
  const { url, link } = await (await emptyInstallation()).start();
  expect((await visitor().open(`${url}/setup`)).status).toBe(403);
  expect((await visitor().open(`${link}0`)).status).toBe(403);
  expect((await fetch(link, { method: "HEAD" })).status).toBe(403);

  const people = [visitor(), visitor(), visitor()];
  const pages = await Promise.all(people.map((person) => person.open(link)));
  expect(pages.map(({ status }) => status).sort()).toEqual([200, 403, 403]);
  const winner = pages.findIndex(({ status }) => status === 200);
  expect(pages[winner].url).toBe(`${url}/setup`);
  expect((await people[winner].open(link)).status).toBe(200);
});

test("the link and the visit each end after a day", async () => {
  const { start } = await emptyInstallation();
  const [first, person] = [await start(), visitor()];
  await person.open(first.link);
  const { link } = await start();
  vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + SETUP_MS });
  onTestFinished(() => void vi.useRealTimers());
  expect((await visitor().open(link)).status).toBe(403);
  expect((await person.open(`${first.url}/setup`)).status).toBe(403);
});

test("a link that was never opened ends when the service starts with nothing missing", async () => {
  const { start, github, model } = await emptyInstallation();
  const unconfigured = await start();
  await unconfigured.stop();
  const { url } = await start({ ...github.env(), ...model.env() });
  expect((await visitor().open(unconfigured.link.replace(unconfigured.url, url))).status).toBe(403);
});

test("a form needs its token, and a step cannot be skipped or repeated", async () => {
  const { start, model, modelFields } = await emptyInstallation();
  const [{ url, link }, person] = [await start(), visitor()];
  await person.open(link);
  expect((await person.submit({ ...modelFields, csrf: "" })).status).toBe(403);
  expect((await person.submit({}, `${url}/setup/finish`)).status).toBe(400);
  expect(model.calls).toEqual([]);
  expect(person.cookies.has("tribunal_session")).toBe(false);
  await person.submit(modelFields);
  expect((await person.submit(modelFields, `${url}/setup/model`)).html).toContain("already set");
});

test("an interrupted set-up goes on after a restart, with a fresh link that ends the old visit", async () => {
  const { start, modelFields } = await emptyInstallation();
  const [first, before, after] = [await start(), visitor(), visitor()];
  await before.open(first.link);
  await before.submit(modelFields);
  await first.stop();
  const second = await start();
  expect((await after.open(second.link)).html).toContain("<h1>Create the GitHub App");
  expect((await before.open(`${second.url}/setup`)).status).toBe(403);
});

test("finishing signs in, says where the admin token is, and closes set-up for good", async () => {
  const { start, store, modelFields, environment } = await emptyInstallation();
  const service = await start();
  const person = await setUp(service, modelFields);
  const cookie = `tribunal_setup=${person.cookies.get("tribunal_setup")}`;
  const { html } = await person.submit();
  const path = join(environment.DATA_DIR, "admin-token");
  expect(html).toContain(path);
  expect(html).not.toContain(readFileSync(path, "utf8").trim());
  expect(person.cookies.get("tribunal_session")).toBeTruthy();
  expect((await fetch(`${service.url}/setup`, { headers: { cookie } })).status).toBe(403);
  expect((await start()).link).toBeUndefined();
  const trail = await (await store()).db.selectFrom("audit").select("action").orderBy("id").execute();
  expect(trail.map(({ action }) => action)).toEqual(["model.chosen", "app.created", "setup.finished"]);
});

test.skipIf(ON_POSTGRES)("only the owner can read the data folder, the WAL and a backup", async () => {
  const { start, modelFields, environment } = await emptyInstallation();
  await setUp(await start(), modelFields);
  const inData = (name) => join(environment.DATA_DIR, name);
  backUpSqlite(inData("tribunal.db"), inData("backup.db"));
  const names = readdirSync(environment.DATA_DIR);
  expect(names).toEqual(
    expect.arrayContaining(["tribunal.db", "tribunal.db-wal", "admin-token", "backup.db"]),
  );
  expect([".", ...names].filter((name) => statSync(inData(name)).mode & 0o077)).toEqual([]);
});
