import { createHmac } from "node:crypto";
import { sql } from "kysely";
import { expect, test, vi } from "vitest";
import { readReceivers, sendWebhook } from "../../src/notify/webhook.ts";
import type { Database } from "../../src/store/schema.ts";
import { apiOf, startProcess } from "../support/api.ts";
import { ON_POSTGRES } from "../support/database.ts";
import { SECRET_PATH, SIGNING_SECRET, startReceiver } from "../support/receivers.ts";
import { claim, scripted } from "../support/script.ts";
import { reviewsOf, startTribunal } from "../support/tribunal.ts";

const PATIENCE = { timeout: 20_000, interval: 20 };
const deliveries = (db: Database) =>
  db.selectFrom("jobs").selectAll().where("kind", "=", "webhook").execute();

/** Waits until the only delivery has been tried so often. */
const afterAttempt = (db: Database, attempts: number, state = "waiting") =>
  vi.waitFor(async () => {
    const jobs = await deliveries(db);
    expect(jobs).toMatchObject([{ attempts, state }]);
    return jobs[0]!;
  }, PATIENCE);

async function makeDue(db: Database) {
  await db.updateTable("jobs").set({ runAt: Date.now() }).where("kind", "=", "webhook").execute();
  if (ON_POSTGRES) await sql`update pgboss.job set start_after = now() where name = 'webhook'`.execute(db);
}

test("each receiver hears of a review and its new findings, once, and of installations", async () => {
  const [first, second] = [await startReceiver(), await startReceiver()];
  const env = { ...first.env, TRIBUNAL_WEBHOOK_URLS: `${first.url}, ${second.url}` };
  const { open, settle, github, db } = await startTribunal({ script: { logic: [claim()] }, env });
  const pull = await open();
  const about = { owner: "acme", repo: "shop", pr_number: pull.number, head_sha: pull.headSha };
  // As after a crash just before the review was marked as published.
  await db.updateTable("reviews").set({ state: "publishing" }).execute();
  await settle(pull.push({ "src/b.js": "b();\n" }));
  await settle(github.install("other"));
  await settle(github.uninstall("other"));

  const completed = { verdict: "request_changes", findings_count: 1, specialists_failed: [] };
  const finding = {
    specialist: "logic",
    category: "logic",
    severity: "high",
    path: "src/orders.js",
    line: 2,
  };
  for (const { events, requests } of [first, second]) {
    expect(events("review.completed")).toMatchObject([
      {
        data: {
          ...about,
          ...completed,
          specialists_succeeded: expect.arrayContaining(["logic", "security"]),
        },
      },
      { data: { ...completed, head_sha: pull.headSha, trigger: "push" } },
    ]);
    expect(events("finding.created")).toMatchObject([
      { data: { ...about, findings: [{ ...finding, headline: claim().title }] } },
    ]);
    expect(events("installation.created")).toMatchObject([{ data: { owner: "other" } }]);
    expect(events("installation.deleted")).toMatchObject([{ data: { owner: "other" } }]);
    expect(new Set(requests.map(({ body }) => JSON.parse(body).delivery_id)).size).toBe(5);
    expect(requests).toHaveLength(5);
  }
});

test("a review fails with its reason when a push overtakes it, or when no specialist succeeds", async () => {
  const receiver = await startReceiver();
  const { shop, script, settled, settle } = await startTribunal({ env: receiver.env });
  const [asked, pushed] = [Promise.withResolvers<void>(), Promise.withResolvers<void>()];
  script.logic = async (call) => {
    asked.resolve();
    await pushed.promise;
    return scripted()(call);
  };
  const pull = await shop.openPull({ files: { "src/a.js": "a();\n" } });
  const overtaken = pull.headSha;
  await asked.promise;
  await pull.push({ "src/a.js": "b();\n" });
  pushed.resolve();
  await settled();
  expect(receiver.events("review.failed")).toMatchObject([
    { data: { reason: "stale_head", head_sha: overtaken } },
  ]);

  const personas: string[] = receiver.events("review.completed")[0].data.specialists_succeeded;
  const refuse = () => ({ status: 401 });
  script.logic = refuse;
  await settle(pull.push({ "src/a.js": "c();\n" }));
  expect(receiver.events("review.failed")).toHaveLength(1);
  for (const persona of personas) script[persona] = refuse;
  await settle(pull.push({ "src/a.js": "d();\n" }));
  expect(receiver.events("review.completed").at(-1).data).toMatchObject({ verdict: "incomplete" });
  expect(receiver.events("review.failed")[1].data).toMatchObject({
    reason: "quorum_failure",
    specialists_failed: personas,
    message: expect.stringContaining("did not finish"),
  });
});

test("a review that is given up fails with an internal error", async () => {
  const receiver = await startReceiver();
  const { shop, settled, db } = await startTribunal({
    env: { ...receiver.env, TRIBUNAL_JOB_BACKOFF_MS: "1" },
  });
  await db.schema.dropTable("scanner_reports").execute();
  await shop.openPull({ files: { "src/a.js": "a();\n" } });
  await settled({ parked: true });
  expect(receiver.events("review.failed")).toMatchObject([
    { data: { reason: "internal_error", message: expect.stringContaining("scanner_reports") } },
  ]);
});

test("a receiver that fails twice gets the same signed delivery a third time, across a restart", async () => {
  const receiver = await startReceiver((response, count) => response.writeHead(count < 3 ? 503 : 204).end());
  const { open, db, service, environment } = await startTribunal({ env: receiver.env });
  expect(reviewsOf(await open())).toHaveLength(1);
  await afterAttempt(db, 1);
  await makeDue(db);
  await afterAttempt(db, 2);
  await service.stop();
  await makeDue(db);
  await startProcess("worker", environment);
  await afterAttempt(db, 3, "done");

  const [first] = receiver.requests;
  expect(receiver.requests).toEqual([first, first, first]);
  expect(first?.headers).toMatchObject({
    "content-type": "application/json",
    "x-tribunal-event": "review.completed",
    "x-tribunal-delivery": JSON.parse(first!.body).delivery_id,
    "x-tribunal-signature": `sha256=${createHmac("sha256", SIGNING_SECRET).update(first!.body).digest("hex")}`,
  });
});

test("a delivery is dead-lettered after five retries, its URL's path is kept nowhere, and a removed URL gets nothing", async () => {
  const receiver = await startReceiver((response) =>
    response.writeHead(500).end(`No route for ${SECRET_PATH}`),
  );
  const { github, db, service, logs, environment } = await startTribunal({ env: receiver.env });
  let before = Date.now();
  await github.install("other");
  for (const [index, minutes] of [1, 5, 30, 120, 720].entries()) {
    const failedAt = (await afterAttempt(db, index + 1)).runAt - minutes * 60_000;
    expect([failedAt >= before, failedAt <= Date.now()]).toEqual([true, true]);
    before = Date.now();
    await makeDue(db);
  }
  const parked = await afterAttempt(db, 6, "parked");
  expect(parked.error).toBe(`${new URL(receiver.url).host} answered 500.`);
  expect(JSON.stringify([parked, logs])).not.toMatch(new RegExp(`${SECRET_PATH}|${SIGNING_SECRET}`));

  await service.stop();
  const restarted = await startProcess("all", {
    ...environment,
    TRIBUNAL_WEBHOOK_URLS: `${receiver.url}-new`,
  });
  await apiOf(restarted)(`POST /jobs/${parked.id}/retry`);
  expect((await afterAttempt(db, 1, "parked")).error).toContain("no longer in TRIBUNAL_WEBHOOK_URLS");
  expect(receiver.requests).toHaveLength(6);
});

test("a redirect, silence and a closed port are failures that name the host alone", async () => {
  const elsewhere = await startReceiver();
  const redirecting = await startReceiver((response) =>
    response.writeHead(307, { location: elsewhere.url }).end(),
  );
  const silent = await startReceiver(() => {});
  const delivery = { id: "wh_1", event: "review.completed", body: "{}" };
  const send = ({ env }: typeof silent, timeoutMs?: number) =>
    sendWebhook(readReceivers(env)[0]!, delivery, new AbortController().signal, timeoutMs);

  await expect(send(redirecting)).rejects.toThrow(/^[\d.:]+ answered 307. Redirects are not followed/);
  expect(elsewhere.requests).toEqual([]);
  await expect(send(silent, 50)).rejects.toThrow(/^[\d.:]+ did not answer within 0.05 seconds.$/);
  elsewhere.close();
  await expect(send(elsewhere)).rejects.toThrow(
    /^[\d.:]+ could not be reached: connect ECONNREFUSED [\d.:]+$/,
  );
});

test.each([
  [{ TRIBUNAL_WEBHOOK_URLS: "https://hooks.test/a" }, "TRIBUNAL_WEBHOOK_SECRET is not"],
  [{ TRIBUNAL_WEBHOOK_SECRET: SIGNING_SECRET }, "TRIBUNAL_WEBHOOK_URLS is not"],
  [{ TRIBUNAL_WEBHOOK_URLS: "https://hooks.test/a,hooks.test/b" }, "TRIBUNAL_WEBHOOK_URLS must be"],
  [{ TRIBUNAL_WEBHOOK_URLS: "https://name@hooks.test/a" }, "without a user name"],
  [{ TRIBUNAL_ALERT_EMAIL: "security@acme.test" }, "SMTP_HOST is not"],
])("%o stops even a worker's start", async (env, message) => {
  await expect(startProcess("worker", env)).rejects.toMatchObject({
    name: "UsageError",
    message: expect.stringContaining(message),
  });
});
