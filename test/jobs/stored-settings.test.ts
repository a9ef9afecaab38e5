import { expect, onTestFinished, test, vi } from "vitest";
import { readGitHubSettings } from "../../src/github/settings.ts";
import { openLiveRuntime, RECHECK_MS } from "../../src/jobs/live-runtime.ts";
import { openQueue } from "../../src/jobs/queue/queue.ts";
import { applyStored, readStoredSettings, storeSetting } from "../../src/jobs/stored-settings.ts";
import { resolveEndpoint } from "../../src/models/endpoint.ts";
import { putValue } from "../../src/store/instance-values.ts";
import { testStore } from "../support/database.ts";
import { newPrivateKey } from "../support/github/auth.ts";
import { memoryLogging } from "../support/logging.ts";

const GATEWAY = "https://gateway.example.com/v1";
const OTHER = "https://other.example.com/v1";
const OPENAI = "https://api.openai.com/v1";
const app = {
  apiUrl: "https://github.example.com/api/v3",
  id: 7,
  privateKey: newPrivateKey(),
  webhookSecret: "stored secret",
  publicUrl: "https://tribunal.example.com",
};
const model = { name: "openai/stored", provider: "openai", url: GATEWAY, key: "stored-key" } as const;

test.each([
  [GATEWAY, {}, ["openai/stored", GATEWAY, "stored-key"]],
  [GATEWAY, { TRIBUNAL_MODEL: "openai/given" }, ["openai/given", GATEWAY, "stored-key"]],
  [GATEWAY, { OPENAI_API_BASE: `${GATEWAY}/` }, ["openai/stored", GATEWAY, "stored-key"]],
  [GATEWAY, { OPENAI_BASE_URL: GATEWAY, OPENAI_API_KEY: "given" }, ["openai/stored", GATEWAY, "given"]],
  [GATEWAY, { TRIBUNAL_MODEL: "openai/given", OPENAI_API_BASE: OTHER }, ["openai/given", OTHER, null]],
  [GATEWAY, { TRIBUNAL_MODEL: "openai/given", OPENAI_API_KEY: "given" }, ["openai/given", OPENAI, "given"]],
  [null, { TRIBUNAL_MODEL: "openai/given", OPENAI_BASE_URL: OTHER }, ["openai/given", OTHER, null]],
  [null, { OPENAI_API_KEY: "given" }, ["openai/stored", OPENAI, "given"]],
  [null, { ANTHROPIC_API_KEY: "given" }, ["claude-sonnet-5-5", "https://api.anthropic.com", "given"]],
])("a key goes only to its own address: stored for %s, under %j", (storedUrl, given, expected) => {
  const { environment } = applyStored(given, { model: { ...model, url: storedUrl } });
  const { name, url, key } = resolveEndpoint(environment.TRIBUNAL_MODEL, "TRIBUNAL_MODEL", environment);
  expect([name, url, key]).toEqual(expected);
});

test("an App comes whole from one place", () => {
  const under = (given) => applyStored(given, { app }).environment;
  expect(readGitHubSettings(under({}))).toMatchObject({ app: { id: 7 }, host: { apiUrl: app.apiUrl } });
  expect(() => readGitHubSettings(under({ GITHUB_APP_ID: "8" }))).toThrow("without the App's key");
  expect(() => readGitHubSettings(under({ GITHUB_PRIVATE_KEY_PATH: "app.pem" }))).toThrow(
    "without the App's id",
  );
  for (const given of [{ GITHUB_TOKEN: "given" }, { GITHUB_API_URL: "https://api.github.com" }]) {
    expect(applyStored(given, { app })).toEqual({
      environment: { ...given, PUBLIC_URL: app.publicUrl },
      notes: [expect.stringContaining(Object.keys(given)[0])],
    });
  }
  const rotated = under({ GITHUB_APP_ID: "7", GITHUB_PRIVATE_KEY_PATH: "new.pem" });
  expect([rotated.GITHUB_PRIVATE_KEY, rotated.WEBHOOK_SECRET]).toEqual([undefined, app.webhookSecret]);
  expect(under({ WEBHOOK_SECRET: "given" })).toMatchObject({ WEBHOOK_SECRET: "given", GITHUB_APP_ID: "7" });
});

test("a damaged row is named, and not quoted", async () => {
  const { db } = await testStore();
  await putValue(db, "setup.model", '{"key": stored-key');
  await expect(readStoredSettings(db)).rejects.toThrow(/^The row setup.model [^{"]*$/);
});

test("one runtime is kept while nothing changes, and a delivery costs no query", async () => {
  const [store, logging] = [await testStore(), memoryLogging()];
  const queue = await openQueue(store, logging.log);
  onTestFinished(() => queue.close());
  vi.useFakeTimers({ toFake: ["Date"] });
  onTestFinished(() => void vi.useRealTimers());
  let queries = 0;
  const db = store.db.withPlugin({
    transformQuery: ({ node }) => {
      queries++;
      return node;
    },
    transformResult: async ({ result }) => result,
  });
  const live = await openLiveRuntime({}, { ...store, db }, queue, logging);
  expect(await live.runtime()).toBe(await live.runtime());

  await storeSetting(store.db, "app", app);
  expect(await live.webhookSecret()).toBe(app.webhookSecret);
  await storeSetting(store.db, "model", model);
  const configured = await live.runtime();
  expect(configured.models).not.toBeNull();

  queries = 0;
  for (let delivery = 0; delivery < 50; delivery++) await Promise.all([live.webhookSecret(), live.runtime()]);
  expect(queries).toBe(0);
  vi.setSystemTime(Date.now() + RECHECK_MS);
  expect((await Promise.all([live.runtime(), live.runtime()]))[1]).toBe(configured);
  expect(queries).toBe(1);

  await storeSetting(store.db, "app", { ...app, webhookSecret: "another secret" });
  vi.setSystemTime(Date.now() + RECHECK_MS);
  expect(await live.webhookSecret()).toBe("another secret");
  expect((await live.runtime()).gitCache).toBe(configured.gitCache);
});
